/* The names under which a profile stores its rates, and what stands in for a rate that it lacks. */
#include <stdlib.h>

#include "choice/profile/contents.h"

/* The names are part of the file's format, and so is the order of the first RS_UNNAMED_RATES, in
 * which version 2 wrote its bare numbers. A new kind goes at the end. */
const rs_rate_name rs_rate_names[] = {
    {RS_WORK_CALL, "call"},
    {RS_WORK_PARTICLE, "particle"},
    {RS_WORK_SORT, "sort"},
    {RS_WORK_TILE_PAIR, "tile-pair"},
    {RS_WORK_PAIR, "pair"},
    {RS_WORK_FLOAT_PAIR, "float-pair"},
    {RS_WORK_REACTION, "reaction"},
    {RS_WORK_GUARD, "guard"},
    {RS_WORK_SERIES, "series"},
    {RS_WORK_TERM, "term"},
    {RS_WORK_LOOP, "loop"},
    {RS_WORK_COEFFICIENT, "coefficient"},
    {RS_WORK_TRANSLATION, "translation"},
    {RS_WORK_TEAM, "team"},
};
_Static_assert(sizeof rs_rate_names / sizeof *rs_rate_names == RS_WORK_KINDS,
               "each rs_work_kind needs a row in rs_rate_names");

static int ascending(const void *a, const void *b) {
    const double left = *(const double *)a;
    const double right = *(const double *)b;
    return (left > right) - (left < right);
}

/* The median, since a rate that counts for little in any sum is fitted only roughly. */
static double usual_ratio(const rs_entry *entry, const rs_rates *built_in) {
    double ratios[RS_WORK_KINDS];
    size_t count = 0;
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        if (!entry->unmeasured[kind] && entry->rates.of[kind] > 0 && built_in->of[kind] > 0)
            ratios[count++] = entry->rates.of[kind] / built_in->of[kind];
    qsort(ratios, count, sizeof *ratios, ascending);
    return count ? (ratios[(count - 1) / 2] + ratios[count / 2]) / 2 : 1;
}

void rs_entry_estimate_rates(rs_entry *entry) {
    const rs_rates built_in = rs_usual_rates(entry->variant, entry->problem.physics.kernel.dim);
    const double ratio = usual_ratio(entry, &built_in);
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        if (entry->unmeasured[kind])
            entry->rates.of[kind] = ratio * built_in.of[kind];
}
