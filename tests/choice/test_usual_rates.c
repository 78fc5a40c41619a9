/* The built-in rates price all the work of every variant. */
#include "choice/choice.h"
#include "choice/usual.h"
#include "support/test.h"
#include "tune/draw.h"

static void every_kind_of_work_that_a_variant_counts_has_a_rate(void **state) {
    (void)state;
    uint64_t random = seeded(1);
    for (size_t i = 0; i < 3000; i++) {
        const int dim = 1 + (int)(i % 3);
        const rs_problem problem = (i % 2 ? rs_draw : rs_draw_other_kind)(
                                       dim, 4 * pow(1e5, rs_random_unit(&random)), i / 6, &random)
                                       .problem;
        for (size_t row = 0; row < rs_variant_count(); row++) {
            const rs_variant *variant = rs_variant_at(row);
            if (!rs_variant_competes(variant, &problem))
                continue;
            const rs_work work = rs_variant_work(variant, &problem);
            const rs_rates rates = rs_usual_rates(variant, dim);
            for (int kind = 0; kind < RS_WORK_KINDS && !variant->method->is_reference; kind++)
                if (work.of[kind] > 0 && !(rates.of[kind] > 0))
                    fail_msg("%s has no rate in %dD for work of kind %d", variant->name, dim, kind);
        }
    }
}

/* Whether or not this CPU runs it. */
static void every_variant_has_a_row_in_every_dimension(void **state) {
    (void)state;
    for (size_t row = 0; row < rs_variant_count(); row++)
        for (int dim = 1; dim <= 3; dim++) {
            const rs_rates rates = rs_usual_rates(rs_variant_at(row), dim);
            assert_true(rates.of[RS_WORK_CALL] > 0 && rates.of[RS_WORK_PAIR] > 0);
        }
    assert_true(*rs_usual_four_lanes.cpu && *rs_usual_eight_lanes.cpu);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_work_that_a_variant_counts_has_a_rate),
        cmocka_unit_test(every_variant_has_a_row_in_every_dimension),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
