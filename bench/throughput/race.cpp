#include "bench/throughput/race.h"

#include <algorithm>

namespace bench {
namespace {

// A lap this short is not worth saving.
constexpr double short_lap_seconds = 0.01;

rs_standings standings_of(const std::vector<Row *> &entrants) {
    std::vector<std::vector<double>> seconds;
    std::vector<rs_laps> laps;
    seconds.reserve(entrants.size());
    laps.reserve(entrants.size());
    for (const Row *row : entrants)
        laps.push_back({seconds.emplace_back(row->seconds()).data(), row->laps.size()});
    return rs_standings_of(laps.data(), laps.size());
}

rs_outcome outcome_of(const std::vector<Row *> &entrants) {
    return entrants.empty() ? RS_OUTCOME_ALONE : standings_of(entrants).outcome;
}

std::vector<const Row *> fastest_of(const std::vector<Row *> &entrants) {
    if (entrants.empty())
        return {};
    const rs_standings standings = standings_of(entrants);
    std::vector<const Row *> fastest{entrants[standings.recommended]};
    for (size_t i = 0; i < entrants.size(); i++)
        if (standings.fastest[i] && i != standings.recommended)
            fastest.push_back(entrants[i]);
    return fastest;
}

Row *find(const std::vector<Row *> &rows, const std::string &variant) {
    const auto found = std::find_if(rows.begin(), rows.end(),
                                    [&](const Row *row) { return row->variant == variant; });
    return found == rows.end() ? nullptr : *found;
}

} // namespace

Race::Race(std::vector<Row *> passed, const rs_problem &described)
    : problem(described), rows(std::move(passed)) {
    std::vector<const rs_variant *> variants;
    for (const Row *row : rows)
        if (const rs_variant *variant = rs_variant_find(row->variant.c_str()))
            variants.push_back(variant);
    // The model may have expected a far field that the tree did not have.
    const auto is_tiles = [](const rs_variant *v) {
        return v->method->sorts && !v->method->is_hierarchical && rs_variant_narrowness(v) == 1;
    };
    const auto is_redundant =
        [&, has_tiles = std::any_of(variants.begin(), variants.end(), is_tiles)](const Row *row) {
            return has_tiles && !row->has_far_field && rs_tree_needs_far_field(&problem);
        };
    variants.erase(
        std::remove_if(variants.begin(), variants.end(),
                       [&](const rs_variant *v) { return is_redundant(find(rows, v->name)); }),
        variants.end());
    Row *const chosen = find(rows, automatic); // stands for what it ran, if no row does that work
    const rs_variant *ran = chosen ? rs_variant_find(chosen->ran.c_str()) : nullptr;
    const auto is_repeat = [&](const rs_variant *v) { return rs_same_work(&problem, v, ran); };
    if (ran && !is_redundant(chosen) && std::none_of(variants.begin(), variants.end(), is_repeat))
        variants.push_back(ran);
    variants.resize(rs_line_up(&problem, variants.data(), variants.size()));
    for (const rs_variant *variant : variants) {
        Row *const named = find(rows, variant->name);
        entrants.push_back(named ? named : chosen);
        if (!rs_variant_method(variant, &problem)->is_hierarchical)
            direct.push_back(entrants.back());
    }
    if (entrants.empty())
        entrants.push_back(rows.front());
}

size_t Race::rounds() const {
    size_t most = 0;
    for (const Row *row : rows)
        most = std::max(most, row->laps.size());
    return most;
}

std::vector<Row *> Race::owed(bool of_all) const {
    const auto fewer = [](const Row *a, const Row *b) { return a->repetitions < b->repetitions; };
    const size_t least = (*std::max_element(rows.begin(), rows.end(), fewer))->repetitions;
    const size_t done = rounds();
    if (done >= least)
        return {};
    if (of_all || done == 0)
        return rows;
    const std::vector<Row *> racing = close();
    const std::vector<const Row *> fastest = fastest_of(entrants);
    std::vector<Row *> due;
    for (Row *row : rows) {
        const bool is_out = find(entrants, row->variant) && !find(racing, row->variant) &&
                            !std::count(fastest.begin(), fastest.end(), row);
        if (row->laps.size() == done && !(is_out && row->seconds_of_lap() > short_lap_seconds))
            due.push_back(row);
    }
    return due;
}

bool Race::is_decided() const {
    return outcome_of(entrants) != RS_OUTCOME_NOISY && outcome_of(direct) != RS_OUTCOME_NOISY;
}

// The pair loops race on among themselves when the tree has beaten them, and the compiler loop
// keeps them company, so that its best time is the best of as many.
std::vector<Row *> Race::close() const {
    const size_t done = rounds();
    std::vector<Row *> racing;
    for (const std::vector<Row *> *field : {&entrants, &direct}) {
        if (field->empty() || done >= RS_MOST_ROUNDS)
            continue;
        const rs_standings standings = standings_of(*field);
        for (size_t i = 0; i < field->size(); i++) {
            Row *row = (*field)[i];
            if (standings.racing[i] && row->laps.size() == done && !find(racing, row->variant))
                racing.push_back(row);
        }
    }
    if (racing.size() < 2)
        return {};
    if (Row *yardstick = find(rows, compiler_loop))
        racing.push_back(yardstick);
    return racing;
}

Verdict Race::verdict() const {
    const rs_standings standings = standings_of(entrants);
    Verdict verdict;
    verdict.problem = problem;
    verdict.entrants = {entrants.begin(), entrants.end()};
    verdict.outcome = standings.outcome;
    verdict.direct_outcome = outcome_of(direct);
    verdict.fastest = fastest_of(entrants);
    verdict.direct = fastest_of(direct);
    verdict.lead = standings.lead;
    verdict.featured =
        std::any_of(rows.begin(), rows.end(), [](const Row *row) { return row->featured; });
    if (standings.outcome == RS_OUTCOME_ALONE)
        return verdict;
    verdict.runner_up = entrants[standings.runner_up];
    if (const Row *chosen = find(rows, automatic); chosen && chosen->has_far_field)
        verdict.auto_is_fastest =
            std::any_of(verdict.fastest.begin(), verdict.fastest.end(), [&](const Row *row) {
                return rs_same_work(&problem, rs_variant_find(row->ran.c_str()),
                                    rs_variant_find(chosen->ran.c_str()));
            });
    return verdict;
}

} // namespace bench
