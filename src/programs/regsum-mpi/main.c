/* The root reads the command line, and calls the other ranks to the command that it names. */
#include "programs/cli/errors.h"
#include "programs/cli/program.h"
#include "programs/regsum-mpi/program.h"

typedef enum { SUM, RUN, BENCH, FINISH } command;

static rs_rank_group ranks;

/* Every rank gets the root's command. */
static command announce(command chosen) {
    int word = (int)chosen;
    MPI_Bcast(&word, 1, MPI_INT, RANKS_ROOT, ranks.communicator);
    return (command)word;
}

static int sum(int argc, char **argv) {
    announce(SUM);
    return ranks_sum(&ranks, argc, argv);
}

static int run(int argc, char **argv) {
    announce(RUN);
    return ranks_run(&ranks, argc, argv);
}

static int bench(int argc, char **argv) {
    announce(BENCH);
    return ranks_bench(&ranks, argc, argv);
}

static int lead(int argc, char **argv) {
    static const cli_command commands[] = {
        {"sum", sum, "the gradient and potential at each particle, or at other points"},
        {"run", run, "integrate the particles' motion"},
        {"bench", bench, "time the sum across the ranks"},
        {0},
    };
    const int code = cli_main(
        argc, argv, "regsum across MPI ranks: mpirun -n P regsum-mpi COMMAND [options]", commands);
    announce(FINISH);
    return code;
}

static void follow(void) {
    static int (*const commands[])(rs_rank_group *, int, char **) = {
        [SUM] = ranks_sum, [RUN] = ranks_run, [BENCH] = ranks_bench};
    for (command next; (next = announce(FINISH)) != FINISH;)
        commands[next](&ranks, 0, NULL);
}

int main(int argc, char **argv) {
    cli_program = "regsum-mpi";
    int support;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
    int code = cli_check(rs_ranks_init(&ranks, MPI_COMM_WORLD));
    if (code == CLI_OK) {
        /* So that every plan finds the profile. A sum keeps each rank to its own share. */
        rs_cpus_assume_allowed(&ranks.node.tuned);
        if (ranks.rank == RANKS_ROOT)
            code = lead(argc, argv);
        else
            follow();
        MPI_Bcast(&code, 1, MPI_INT, RANKS_ROOT, ranks.communicator);
        rs_ranks_free(&ranks);
    }
    MPI_Finalize();
    return code;
}
