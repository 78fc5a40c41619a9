// A problem's particles, and what the reference says of them. Problems that differ only in their
// tolerance or their calls share one.
#ifndef REGSUM_BENCH_THROUGHPUT_INPUT_H
#define REGSUM_BENCH_THROUGHPUT_INPUT_H

#include <optional>

#include "bench/throughput/row.h"

namespace bench {

class Input {
  public:
    explicit Input(const Problem &of);

    // The same for all the problems that can share one.
    static std::string key(Problem problem);

    rs_physics physics; // in the units of the cloud
    rs_series series;
    rs_request request; // with arrays for its outputs; in a batch, the first system's

    // The first targets, if all would take the reference long.
    rs_request reference_part;

    rs_request system(size_t index) const;

    // Around a sum that is to be judged. The outputs start as NaN, so that an entry that it does
    // not write fails.
    void prepare_check();
    void end_check();

    // Of the outputs as they are: the first system that fails, or else the one with the largest
    // error.
    rs_verdict judge(double tolerance) const;
    rs_verdict judge_reference_part(double tolerance) const;

    // Scales the positions, from what they were at first.
    void resize(double factor);

    // A call of the reference, for speed-ups where it has no row of its own. Found once.
    double reference_seconds();

    // See bias.h. Found once.
    double bias();

  private:
    using Answer = std::shared_ptr<rs_answer>;
    using Widths = std::unique_ptr<double, decltype(&free)>;

    Answer answer_to(const rs_request &asked, size_t samples) const;
    const double *widths_of(const Particles &particles, Widths &made) const;
    size_t reference_pairs(size_t plain_pairs) const;

    Problem problem;
    std::shared_ptr<const Particles> sources, targets;
    Widths source_widths{nullptr, free}, target_widths{nullptr, free};
    std::vector<double> outputs, resized, sparse_weights;
    std::map<size_t, Answer> answers; // by system: in a batch, some from the first to the last
    std::optional<double> known_seconds, known_bias;
};

} // namespace bench

#endif
