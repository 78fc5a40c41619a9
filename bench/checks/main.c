#include "bench/checks/checks.h"
#include "programs/cli/cli.h"

int main(int argc, char **argv) {
    static const cli_command commands[] = {
        {"auto", check_auto, "how near `auto` comes to the best variant and team"},
        {"rates", check_rates, "measures the built-in rates, and rewrites their source"},
        {"verdicts", check_verdicts, "how often the rule for who is fastest finds the truth"},
        {"advice", check_advice, "`regsum advise` against a search by brute force"},
        {"calls", check_calls, "sets, vortices and steps against the calls that they replace"},
#ifdef HAS_REPLAY
        {"replay", check_replay, "how a sum would scale on many cores, by a model"},
#endif
        {0},
    };
    cli_program = "regsum-checks";
    return cli_main(argc, argv, "Measures regsum's own choices and claims on this machine.",
                    commands);
}
