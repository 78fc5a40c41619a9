// The rows of one problem on one number of threads, judged by the tuner's rule.
#ifndef REGSUM_BENCH_RACE_H
#define REGSUM_BENCH_RACE_H

#include <optional>

#include "bench/throughput/row.h"

namespace bench {

struct Verdict {
    rs_problem problem{}; // as the library sees it
    std::vector<const Row *> entrants;
    rs_outcome outcome = RS_OUTCOME_ALONE;
    rs_outcome direct_outcome = RS_OUTCOME_ALONE; // among those that visit every pair
    std::vector<const Row *> fastest; // all that tie for first, the recommended one first
    std::vector<const Row *> direct;  // the same, of those that visit every pair
    const Row *runner_up = nullptr;
    rs_lead lead{};
    std::optional<bool> auto_is_fastest; // if it ran, and there was a race
    bool featured = false;

    const Row &winner() const { return *fastest.front(); }
    bool is_decided() const { return outcome == RS_OUTCOME_LEAD || outcome == RS_OUTCOME_TIE; }
};

class Race {
  public:
    // Of at least one row, all of which passed validation.
    Race(std::vector<Row *> passed, const rs_problem &described);

    // Those that have not had their least number of repetitions. Unless `of_all`, a long sum that
    // is already beaten is owed none.
    std::vector<Row *> owed(bool of_all) const;

    // Those that are worth another. None, once the race is settled.
    std::vector<Row *> close() const;

    // Among all the entrants, and among the pair loops.
    bool is_decided() const;

    Verdict verdict() const;

  private:
    size_t rounds() const; // the most that any row has had

    rs_problem problem;
    std::vector<Row *> rows;
    std::vector<Row *> entrants, direct; // those that can win, in the order that settles ties
};

} // namespace bench

#endif
