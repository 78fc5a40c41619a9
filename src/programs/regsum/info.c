/* regsum info: the machine, the variants and the profile. */
#include <limits.h>
#include <string.h>

#include "choice/profile/profile.h"
#include "machine/limits.h"
#include "machine/topology.h"
#include "programs/cli/cli.h"
#include "programs/regsum/commands.h"

typedef struct {
    rs_identity identity;
    const rs_topology *topology;
    const rs_profile *profile;
    char path[PATH_MAX]; /* empty if the profile has none */
} machine;

static const char *accuracy_of(const rs_variant *variant) {
    static const char *const words[] = {[RS_TOLERANCE_IGNORED] = "full",
                                        [RS_TOLERANCE_USED] = "full or --tol",
                                        [RS_TOLERANCE_NEEDED] = "needs --tol"};
    return words[variant->method->tolerance];
}

static void print_topology(const rs_topology *topology) {
    printf("Packages          %d\n", topology->packages);
    printf("NUMA nodes        %d\n", topology->numa_nodes);
    printf("Cores             %d, with %d logical CPUs\n", topology->cores, topology->cpus);
    if (topology->smt > 1)
        printf("SMT               up to %d CPUs a core\n", topology->smt);
    else
        printf("SMT               none\n");
    printf("Core kinds        ");
    for (int i = 0; i < topology->kind_count; i++) {
        const rs_core_kind *kind = &topology->kinds[i];
        printf("%s%d x %s", i ? ", " : "", kind->cores, *kind->name ? kind->name : "core");
        if (kind->max_mhz)
            printf(" at %d MHz", kind->max_mhz);
    }
    printf("%s\nCaches            ",
           topology->kind_count > 1 ? " (fastest first)" : " (all alike)");
    for (int i = 0; i < topology->cache_count; i++) {
        const rs_cache *cache = &topology->caches[i];
        printf("%sL%d %d x %zu KiB", i ? ", " : "", cache->level, cache->count,
               cache->bytes / 1024);
    }
    printf("%s\nPinning order    ", topology->cache_count ? "" : "unknown");
    enum { SHOWN = 16 };
    for (int i = 0; i < topology->allowed_cpus && i < SHOWN; i++)
        printf(" %d", topology->pin_order[i]);
    printf("%s\n", topology->allowed_cpus > SHOWN ? " ..." : "");
}

static void print_variants(void) {
    printf("\n%-26s %-6s %-14s %s\n", "Variant", "Dims", "Accuracy", "On this CPU");
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        char dims[] = "1 2 3";
        for (int dim = 1; dim <= 3; dim++)
            if (!rs_variant_has_dim(variant, dim))
                dims[2 * dim - 2] = ' ';
        printf("%-26s %-6s %-14s %s\n", variant->name, dims, accuracy_of(variant),
               rs_variant_available(variant) ? "yes" : "no");
    }
}

static void print_text(const machine *here) {
    printf("regsum %s\n\n", regsum_version());
    printf("CPU               %s\n", here->identity.cpu);
    printf("Instruction sets  %s\n", here->identity.isas);
    print_topology(here->topology);
    printf("Default threads   %d", rs_allowed_threads());
    const int quota = rs_cpu_quota("");
    if (quota)
        printf(" (the cgroup's quota is %d)", quota);
    printf("\nProfile           %s ", *here->path ? here->path : "it");
    if (rs_profile_count(here->profile))
        printf("has %zu entries\n", rs_profile_count(here->profile));
    else
        printf("%s (`regsum tune` makes one)\n", rs_profile_fault(here->profile));
    print_variants();
}

static json_t *topology_json(const rs_topology *topology) {
    json_t *caches = json_array();
    for (const rs_cache *c = topology->caches; c < topology->caches + topology->cache_count; c++)
        json_array_append_new(caches, json_pack("{si sI si}", "level", c->level, "bytes",
                                                (json_int_t)c->bytes, "count", c->count));
    json_t *kinds = json_array();
    for (const rs_core_kind *k = topology->kinds; k < topology->kinds + topology->kind_count; k++)
        json_array_append_new(kinds,
                              json_pack("{so si si si}", "name", cli_json_text(k->name), "cores",
                                        k->cores, "cpus", k->cpus, "max_mhz", k->max_mhz));
    json_t *order = json_array();
    for (int i = 0; i < topology->allowed_cpus; i++)
        json_array_append_new(order, json_integer(topology->pin_order[i]));
    return json_pack("{si si si si si so so so}", "packages", topology->packages, "numa_nodes",
                     topology->numa_nodes, "cores", topology->cores, "cpus", topology->cpus, "smt",
                     topology->smt, "caches", caches, "core_kinds", kinds, "pin_order", order);
}

static json_t *variants_json(void) {
    json_t *variants = json_array();
    for (size_t i = 0; i < rs_variant_count(); i++) {
        const rs_variant *variant = rs_variant_at(i);
        json_t *dims = json_array();
        for (int dim = 1; dim <= 3; dim++)
            if (rs_variant_has_dim(variant, dim))
                json_array_append_new(dims, json_integer(dim));
        json_array_append_new(
            variants,
            json_pack("{ss so ss sb sb}", "name", variant->name, "dims", dims, "accuracy",
                      rs_variant_is_approximate(variant) ? "approximate" : "full",
                      "needs_tolerance", variant->method->tolerance == RS_TOLERANCE_NEEDED,
                      "available", rs_variant_available(variant)));
    }
    return variants;
}

static json_t *words_json(const char *text) {
    json_t *words = json_array();
    while (*text) {
        const size_t length = strcspn(text, " ");
        json_array_append_new(words, json_stringn(text, length));
        text += length + (text[length] == ' ');
    }
    return words;
}

static json_t *machine_json(const machine *here) {
    const char *fault = rs_profile_fault(here->profile);
    return json_pack("{ss ss so so si si s{so sI so} so}", "version", regsum_version(), "cpu",
                     here->identity.cpu, "instruction_sets", words_json(here->identity.isas),
                     "topology", topology_json(here->topology), "threads", rs_allowed_threads(),
                     "cpu_quota", rs_cpu_quota(""), "profile", "path",
                     cli_json_text(*here->path ? here->path : NULL), "entries",
                     (json_int_t)rs_profile_count(here->profile), "fault",
                     cli_json_text(*fault ? fault : NULL), "variants", variants_json());
}

static int write_info(const cli_shared *shared, machine *here) {
    if (!here->profile)
        return cli_check(REGSUM_ERROR_MEMORY);
    if (!here->topology)
        return cli_error(CLI_FAILED, "hwloc cannot describe this machine");
    if (!rs_profile_path(here->path, sizeof here->path))
        here->path[0] = '\0';
    if (shared->json)
        return cli_print_json(stdout, machine_json(here));
    print_text(here);
    return CLI_OK;
}

int cli_info(int argc, char **argv) {
    const cli_syntax syntax = {
        .usage = "info [--json]",
        .description = "Shows the machine, the threads that a sum may use, the tuned profile and "
                       "the variants.",
        .shared = CLI_JSON,
    };
    cli_shared shared;
    int code = cli_parse(argc, argv, &syntax, &shared);
    if (code != CLI_OK)
        return code;
    rs_topology *topology = rs_topology_load();
    rs_profile *profile = rs_profile_load();
    code = write_info(&shared, &(machine){rs_identity_here(), topology, profile, ""});
    rs_profile_free(profile);
    rs_topology_free(topology);
    return code;
}
