#include "programs/cli/cli.h"
#include "support/test.h"

static void text_stays_text_and_numbers_stay_json(void **state) {
    (void)state;
    json_t *text = cli_json_text("a\"\xC3\xA9\xFF\xE2\x82");
    assert_string_equal(json_string_value(text), "a\"\xC3\xA9\xEF\xBF\xBD\xEF\xBF\xBD\xEF\xBF\xBD");
    json_decref(text);
    assert_true(json_is_null(cli_json_number(NAN)));
    assert_true(json_is_null(cli_json_number(-INFINITY)));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(text_stays_text_and_numbers_stay_json)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
