// regsum-bench: validates the variants, and times those that pass.
#include <new>
#include <optional>

#include "bench/throughput/options.h"
#include "bench/throughput/page.h"
#include "bench/throughput/results.h"

namespace bench {
namespace {

// Opened before the measuring, so that a bad path is found at once.
class Output {
  public:
    Output(const char *path, Destination as) : kind(as) { require(cli_open_output(&output, path)); }
    Output(const Output &) = delete;
    ~Output() { io_output_discard(&output); }

    int write(const Results &results) {
        if (kind.format == Format::json)
            write_json(output.stream, results, kind.aggregates_only);
        else
            (kind.format == Format::csv ? write_csv : write_table)(output.stream, results);
        return cli_close_output(&output, CLI_OK);
    }

  private:
    io_output output{};
    Destination kind;
};

int run(int argc, char **argv) {
    const Options options = parse_options(argc, argv);
    std::vector<Row> rows = select_rows(options);
    if (options.list_only) {
        for (const Row &row : rows)
            puts(row.name().c_str());
        return CLI_OK;
    }
    const bool file_is_screen = options.output == "-";
    const Destination shown = file_is_screen ? options.file : options.screen;
    Output screen(nullptr, shown);
    std::optional<Output> file;
    if (!options.output.empty() && !file_is_screen)
        file.emplace(options.output.c_str(), options.file);
    if (!options.report.empty())
        check_page(options.report);

    Machine machine;
    const std::vector<Verdict> verdicts = measure(rows, options, machine);
    machine.unpin();
    const Results results{machine,
                          options,
                          rows,
                          verdicts,
                          evaluate_targets(options.targets, rows),
                          find_crossovers(verdicts),
                          find_growth(verdicts)};
    int code = file ? file->write(results) : CLI_OK;
    code = screen.write(results) == CLI_OK ? code : CLI_FAILED;
    if (!options.report.empty()) {
        if (write_page(options.report, results) == CLI_OK)
            fprintf(shown.format == Format::console ? stdout : stderr, "The report is %s\n",
                    options.report.c_str());
        else
            code = CLI_FAILED;
    }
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
