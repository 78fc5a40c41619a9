#include "choice/choice.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const rs_identity machine = {"Test CPU", "portable", 4};
    rs_profile *profile = rs_profile_parse((const char *)data, size, &machine);
    require(profile != NULL, "any text gives a profile");
    require((rs_profile_count(profile) > 0) != (*rs_profile_fault(profile) != '\0'),
            "a profile has either entries or a reason");
    for (int i = 0; i < 12; i++) {
        const size_t count = (size_t)16 << (i * 3 / 2);
        const rs_problem problem = {rs_free_space((regsum_kernel){1 + i % 3, i, 0.01}),
                                    i % 2 ? 1e-6 : 0,
                                    count,
                                    count,
                                    .self = i % 4,
                                    .extent = 2};
        const rs_choice choice = rs_decide(profile, &problem, NULL).choice;
        require(choice.threads >= 1 && rs_variant_check(choice.variant, problem.physics.kernel.dim,
                                                        problem.tolerance) == REGSUM_OK,
                "a choice can serve its problem");
    }
    rs_profile_free(profile);
    return 0;
}
