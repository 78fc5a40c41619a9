// regsum-bench: validates the variants, and times those that pass.
#include <new>
#include <optional>

#include "bench/throughput/measure.h"
#include "bench/throughput/results.h"

namespace bench {
namespace {

// Opened before the measuring, so that a bad path is found at once.
class Output {
  public:
    Output(const char *path, Format as) : kind(as) { require(cli_open_output(&output, path)); }
    Output(const Output &) = delete;
    ~Output() { io_output_discard(&output); }

    int write(const Results &results) {
        const auto writer = kind == Format::json  ? write_json
                            : kind == Format::csv ? write_csv
                                                  : write_table;
        writer(output.stream, results);
        return cli_close_output(&output, CLI_OK);
    }

  private:
    io_output output{};
    Format kind;
};

int run(int argc, char **argv) {
    const Options options = parse_options(argc, argv);
    const bool file_is_screen = options.output == "-";
    Output screen(nullptr, file_is_screen ? options.written : options.shown);
    std::optional<Output> file;
    if (!options.output.empty() && !file_is_screen)
        file.emplace(options.output.c_str(), options.written);

    Machine machine;
    Results results{machine, options.suite, measure(options, machine), {}};
    if (options.list_only)
        return CLI_OK;
    if (options.suite == "targets")
        results.targets = evaluate_targets(results.rows);
    int code = file ? file->write(results) : CLI_OK;
    code = screen.write(results) == CLI_OK ? code : CLI_FAILED;
    for (const Row &row : results.rows)
        if (!row.failure.empty())
            code = cli_error(CLI_FAILED, "%s: %s", row.name().c_str(), row.failure.c_str());
    return code;
}

} // namespace
} // namespace bench

int main(int argc, char **argv) {
    cli_program = "regsum-bench";
    try {
        return bench::run(argc, argv);
    } catch (const bench::Exit &stop) {
        return stop.code == CLI_DONE ? CLI_OK : stop.code;
    } catch (const std::bad_alloc &) {
        return cli_check(REGSUM_ERROR_MEMORY);
    } catch (const std::exception &error) {
        return cli_error(CLI_FAILED, "%s", error.what());
    }
}
