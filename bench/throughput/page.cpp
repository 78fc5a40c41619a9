#include "bench/throughput/page.h"

#include <cerrno>
#include <cstring>

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace bench {
namespace {

// Its errors are shown, and nothing else that it prints.
int run_report(std::vector<std::string> arguments, FILE *input) {
    arguments.insert(arguments.begin(), {"report", "report"}); // the command, and its action
    std::vector<char *> argv;
    argv.reserve(arguments.size() + 1);
    for (std::string &argument : arguments)
        argv.push_back(argument.data());
    argv.push_back(nullptr);
    fflush(nullptr);
    const pid_t child = fork();
    if (child == 0) {
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        if (input)
            dup2(fileno(input), STDIN_FILENO);
        _exit(cli_report(static_cast<int>(arguments.size()), argv.data()));
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0)
        return cli_error(CLI_FAILED, "cannot start the report: %s", strerror(errno));
    return status == 0 ? CLI_OK : cli_error(CLI_FAILED, "--report: the page cannot be drawn");
}

} // namespace

void check_page(const std::string &path) {
    if (path == "-")
        require(cli_error(CLI_USAGE, "--report takes the path of a page, not '-'"));
    io_output output{};
    require(cli_open_output(&output, path.c_str()));
    io_output_discard(&output);
    require(run_report({"--help"}, nullptr));
}

int write_page(const std::string &path, const Results &results) {
    const std::unique_ptr<FILE, int (*)(FILE *)> json(tmpfile(), fclose);
    if (json)
        write_json(json.get(), results, true);
    if (!json || fseek(json.get(), 0, SEEK_SET) != 0 || ferror(json.get()))
        return cli_error(CLI_FAILED, "--report: cannot write a temporary file: %s",
                         strerror(errno));
    return run_report({"/dev/stdin", "--output=" + path}, json.get());
}

} // namespace bench
