/* The profile's text, both ways. docs/tuning.md describes it. */
#include <limits.h>
#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "choice/profile/contents.h"
#include "kernels/series.h"

enum { MAX_LINE = 4095, MAX_KEY = 255 };

static const double max_rate = 1e12;
static const char magic[] = "regsum-profile ";
static const char *const kind_names[] = {"grid", "crossover", "problem", "rates", "race"};
static const char *const period_names[] = {"box-x", "box-y", "box-z"};

/* Numbers are C's whatever the caller's locale. Only this thread is affected, until leave. */
static locale_t enter_c_locale(void) {
    const locale_t c = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c ? uselocale(c) : c;
}

static void leave_c_locale(locale_t callers) {
    freelocale(uselocale(callers));
}

/* ---- Reading ------------------------------------------------------------------------------- */

typedef struct {
    const char *text;
    size_t length;
    size_t start, next; /* where this line and the next begin */
    size_t number;
    char line[MAX_LINE + 1];
} reader;

/* Moves to the next whole line that is neither blank nor a comment. One that is too long, or holds
 * a NUL, reads as "?". */
static bool next_line(reader *in) {
    for (const char *end; in->next < in->length &&
                          (end = memchr(in->text + in->next, '\n', in->length - in->next));) {
        const char *begin = in->text + in->next;
        in->start = in->next;
        in->next = (size_t)(end - in->text) + 1;
        in->number++;
        while (end > begin && (end[-1] == '\r' || end[-1] == ' '))
            end--;
        size_t length = (size_t)(end - begin);
        if (length == 0 || *begin == '#')
            continue;
        if (length > MAX_LINE || memchr(begin, '\0', length)) {
            begin = "?";
            length = 1;
        }
        memcpy(in->line, begin, length);
        in->line[length] = '\0';
        return true;
    }
    return false;
}

static const char *after(const char *line, const char *prefix) {
    return strncmp(line, prefix, strlen(prefix)) == 0 ? line + strlen(prefix) : NULL;
}

/* Drops every entry, and says why in printable ASCII. Returns false. */
__attribute__((format(printf, 2, 3))) static bool set_aside(rs_profile *profile, const char *format,
                                                            ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(profile->fault, sizeof profile->fault, format, arguments);
    va_end(arguments);
    for (char *c = profile->fault; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
    profile->count = 0;
    return false;
}

static char *next_word(char **rest) {
    char *word = *rest;
    while (*word == ' ' || *word == '\t')
        word++;
    char *end = word;
    while (*end && *end != ' ' && *end != '\t')
        end++;
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return word;
}

static bool take_count(char **rest, size_t least, size_t most, size_t *count) {
    const char *word = next_word(rest);
    char *end;
    const unsigned long long value = strtoull(word, &end, 10);
    *count = (size_t)value;
    return end != word && !*end && value >= least && value <= most;
}

static bool take_int(char **rest, size_t least, size_t most, int *value) {
    size_t count;
    const bool valid = take_count(rest, least, most, &count);
    *value = valid ? (int)count : 0;
    return valid;
}

static bool take_real(char **rest, double most, double *value) {
    const char *word = next_word(rest);
    char *end;
    *value = strtod(word, &end);
    return end != word && !*end && *value >= 0 && *value <= most;
}

static bool take_kind(char **rest, rs_entry_kind *kind) {
    const char *word = next_word(rest);
    for (*kind = RS_ENTRY_GRID; *kind <= RS_ENTRY_RACE; (*kind)++)
        if (strcmp(word, kind_names[*kind]) == 0)
            return true;
    return false;
}

static bool take_problem(char **rest, rs_problem *problem) {
    *problem = (rs_problem){.extent = 1};
    if (!take_int(rest, 1, 3, &problem->physics.kernel.dim) ||
        !take_int(rest, 0, REGSUM_MAX_ORDER, &problem->physics.kernel.order) ||
        !take_real(rest, RS_MAX_LENGTH, &problem->physics.kernel.eps) ||
        !take_real(rest, 1, &problem->tolerance) ||
        !take_count(rest, 1, UINT_MAX, &problem->sources))
        return false;
    char *targets = next_word(rest);
    problem->self = strcmp(targets, "self") == 0;
    problem->targets = problem->sources;
    return problem->self || take_count(&targets, 1, UINT_MAX, &problem->targets);
}

/* Splits a word of the form name=value, and returns the value or NULL. */
static char *value_of(char *word) {
    char *equals = strchr(word, '=');
    if (!equals || equals == word)
        return NULL;
    *equals = '\0';
    return equals + 1;
}

/* What makes the problem another kind of sum than the plain one, and how its race ended. */
static bool take_setting(const char *name, char *value, rs_entry *entry) {
    rs_problem *problem = &entry->problem;
    for (int axis = 0; axis < 3; axis++)
        if (axis < problem->physics.kernel.dim && strcmp(name, period_names[axis]) == 0)
            return take_real(&value, 1, &problem->physics.box[axis]);
    if (strcmp(name, "screening") == 0)
        return take_real(&value, RS_MAX_LENGTH, &problem->physics.screening);
    if (strcmp(name, "widths") == 0) {
        problem->widths = true;
        problem->widest = problem->physics.kernel.eps;
        return take_int(&value, 0, RS_MOST_WIDTH_CLASSES + 1, &problem->width_classes);
    }
    bool *flag = strcmp(name, "hessian") == 0     ? &problem->hessian
                 : strcmp(name, "undecided") == 0 ? &entry->undecided
                                                  : NULL;
    return flag && (*flag = strcmp(value, "1") == 0);
}

static bool take_winner(char **rest, rs_entry *entry, const char **name) {
    bool valid = take_problem(rest, &entry->problem);
    *name = next_word(rest);
    valid = valid && take_int(rest, 0, 65536, &entry->threads) &&
            take_count(rest, 0, UINT_MAX, &entry->team_from);
    for (char *setting; valid && *(setting = next_word(rest));) {
        char *value = value_of(setting);
        valid = value && take_setting(setting, value, entry);
    }
    return valid;
}

/* Words of the form method=misfit. A method that this build lacks is passed over. */
static bool take_race(char **rest, rs_entry *entry) {
    bool valid = take_problem(rest, &entry->problem);
    for (char *name; valid && *(name = next_word(rest));) {
        char *value = value_of(name);
        double misfit = 0;
        valid = value && take_real(&value, max_rate, &misfit) && misfit >= 1 / max_rate;
        for (size_t method = 0; rs_method_at(method); method++)
            if (strcmp(name, rs_method_at(method)->name) == 0)
                entry->misfit[method] = misfit;
    }
    return valid;
}

/* Version 2's form. It stays in a later file for each machine that has not been tuned since. */
static bool take_unnamed_rates(char **rest, rs_entry *entry) {
    for (int i = 0; i < RS_UNNAMED_RATES; i++) {
        const rs_work_kind kind = rs_rate_names[i].kind;
        entry->unmeasured[kind] = false;
        if (!take_real(rest, max_rate, &entry->rates.of[kind]))
            return false;
    }
    return true;
}

/* Words of the form name=rate. A name that this build lacks is a later one's kind of work. */
static bool take_named_rates(char **rest, rs_entry *entry) {
    bool any_known = false;
    for (char *name; *(name = next_word(rest));) {
        char *value = value_of(name);
        double rate;
        if (!value || !take_real(&value, max_rate, &rate))
            return false;
        for (int i = 0; i < RS_WORK_KINDS; i++) {
            const rs_work_kind kind = rs_rate_names[i].kind;
            if (strcmp(name, rs_rate_names[i].name) != 0)
                continue;
            if (!entry->unmeasured[kind])
                return false;
            entry->unmeasured[kind] = false;
            entry->rates.of[kind] = rate;
            any_known = true;
        }
    }
    return any_known;
}

/* Rates hold at any tolerance that their variant takes. */
static bool take_rates(char **rest, rs_entry *entry, const char **name) {
    entry->problem.tolerance = 1;
    const bool has_dim = take_int(rest, 1, 3, &entry->problem.physics.kernel.dim);
    *name = next_word(rest);
    for (int kind = 0; kind < RS_WORK_KINDS; kind++)
        entry->unmeasured[kind] = true;
    return has_dim && (strchr(*rest, '=') ? take_named_rates : take_unnamed_rates)(rest, entry);
}

static bool find_variant(rs_profile *profile, size_t line, const char *name, rs_entry *entry) {
    entry->variant = rs_variant_find(name);
    if (!entry->variant)
        return set_aside(profile, "names an unknown variant, \"%.64s\", at line %zu", name, line);
    const regsum_status status = rs_variant_check(entry->variant, entry->problem.physics.kernel.dim,
                                                  entry->problem.tolerance);
    return status == REGSUM_OK ||
           set_aside(profile, "cannot use %s at line %zu: %s", name, line, regsum_strerror(status));
}

static bool add_entry(rs_profile *profile, reader *in) {
    rs_entry entry = {0};
    char *rest = in->line;
    const char *name = NULL;
    const bool valid = take_kind(&rest, &entry.kind) &&
                       (entry.kind == RS_ENTRY_RATES  ? take_rates(&rest, &entry, &name)
                        : entry.kind == RS_ENTRY_RACE ? take_race(&rest, &entry)
                                                      : take_winner(&rest, &entry, &name));
    if (!valid || *next_word(&rest))
        return set_aside(profile, "is damaged at line %zu", in->number);
    if (name && !find_variant(profile, in->number, name, &entry))
        return false;
    if (profile->count == RS_PROFILE_MAX_ENTRIES)
        return set_aside(profile, "has more than %d entries", RS_PROFILE_MAX_ENTRIES);
    if (entry.kind == RS_ENTRY_RATES)
        rs_entry_estimate_rates(&entry);
    profile->entries[profile->count++] = entry;
    return true;
}

static void describe_machine(const rs_identity *machine, char key[MAX_KEY + 1]) {
    (void)snprintf(key, MAX_KEY + 1, "%s; %s; %d cpus", machine->cpu, machine->isas, machine->cpus);
}

static bool read_version(rs_profile *profile, reader *in) {
    if (in->length == 0)
        return set_aside(profile, "is empty");
    if (!next_line(in))
        return set_aside(profile, "is cut short");
    if (!after(in->line, magic))
        return set_aside(profile, "is not a regsum profile");
    char *rest = in->line + strlen(magic);
    int version;
    if (!take_int(&rest, 0, INT_MAX, &version) || *rest)
        return set_aside(profile, "is damaged at line %zu", in->number);
    if (version < 1 || version > RS_PROFILE_VERSION)
        return set_aside(profile, "has version %d, and this regsum reads up to version %d", version,
                         RS_PROFILE_VERSION);
    return true;
}

/* Other machines' entries are passed over: they may name variants that this build lacks. */
static void read_machines(rs_profile *profile, reader *in, const rs_identity *machine) {
    char key[MAX_KEY + 1];
    char other[MAX_KEY + 1] = "";
    describe_machine(machine, key);
    bool own = false;
    bool ended = false;
    profile->body_start = in->next;
    while (!ended && next_line(in)) {
        const char *name = after(in->line, "machine ");
        ended = strcmp(in->line, "end") == 0;
        if (name || ended) {
            if (own)
                profile->own_end = in->start;
            own = name && !profile->own_end && strcmp(name, key) == 0;
            if (own)
                profile->own_start = in->start;
            else if (name)
                (void)snprintf(other, sizeof other, "%.*s", MAX_KEY, name);
        } else if (own) {
            if (!*profile->fault)
                add_entry(profile, in);
        } else if (!*other) {
            set_aside(profile, "is damaged at line %zu", in->number);
            return;
        }
    }
    profile->body_end = in->start;
    profile->intact = ended && in->next == in->length;
    if (!profile->own_end)
        profile->own_start = profile->own_end = profile->body_end;
    if (!ended)
        set_aside(profile, "is cut short");
    else if (!profile->intact)
        set_aside(profile, "is damaged: text follows its end at line %zu", in->number);
    else if (profile->own_start == profile->own_end && *other)
        set_aside(profile, "is from another machine (%.100s), and this is %.100s", other, key);
    else if (profile->count == 0 && !*profile->fault)
        set_aside(profile, "has no entries");
}

rs_profile *rs_profile_parse(const char *text, size_t length, const rs_identity *machine) {
    size_t lines = 0;
    for (size_t i = 0; i < length && lines < RS_PROFILE_MAX_ENTRIES; i++)
        lines += text[i] == '\n';
    rs_profile *profile = rs_profile_create(lines);
    const locale_t callers = profile ? enter_c_locale() : (locale_t)0;
    if (!callers) {
        rs_profile_free(profile);
        return NULL;
    }
    reader in = {.text = text, .length = length};
    if (read_version(profile, &in))
        read_machines(profile, &in, machine);
    leave_c_locale(callers);
    return profile;
}

/* ---- Writing ------------------------------------------------------------------------------- */

static void print_rates(FILE *file, const rs_entry *entry) {
    (void)fprintf(file, "%-9s %3d %-26s", kind_names[entry->kind],
                  entry->problem.physics.kernel.dim, entry->variant->name);
    for (int i = 0; i < RS_WORK_KINDS; i++) {
        const rs_work_kind kind = rs_rate_names[i].kind;
        if (!entry->unmeasured[kind])
            (void)fprintf(file, " %s=%.3g", rs_rate_names[i].name, entry->rates.of[kind]);
    }
}

static void print_problem(FILE *file, const rs_entry *entry) {
    const rs_problem *problem = &entry->problem;
    /* A tolerance decides which plans an entry serves, so it must read back exactly. */
    char tolerance[32];
    (void)snprintf(tolerance, sizeof tolerance, "%.15g", problem->tolerance);
    if (strtod(tolerance, NULL) != problem->tolerance)
        (void)snprintf(tolerance, sizeof tolerance, "%.17g", problem->tolerance);
    char targets[32] = "self";
    if (!problem->self)
        (void)snprintf(targets, sizeof targets, "%zu", problem->targets);
    (void)fprintf(file, "%-9s %3d %5d %10.3g %9s %8zu %8s ", kind_names[entry->kind],
                  problem->physics.kernel.dim, problem->physics.kernel.order,
                  problem->physics.kernel.eps, tolerance, problem->sources, targets);
}

static void print_winner(FILE *file, const rs_entry *entry) {
    const rs_problem *problem = &entry->problem;
    print_problem(file, entry);
    (void)fprintf(file, " %-24s %7d %9zu", entry->variant->name, entry->threads, entry->team_from);
    for (int axis = 0; axis < 3; axis++)
        if (problem->physics.box[axis] > 0)
            (void)fprintf(file, " %s=%.3g", period_names[axis], problem->physics.box[axis]);
    if (problem->physics.screening > 0)
        (void)fprintf(file, " screening=%.3g", problem->physics.screening);
    if (problem->widths)
        (void)fprintf(file, " widths=%d", problem->width_classes);
    (void)fprintf(file, "%s%s", problem->hessian ? " hessian=1" : "",
                  entry->undecided ? " undecided=1" : "");
}

static void print_race(FILE *file, const rs_entry *entry) {
    print_problem(file, entry);
    for (size_t method = 0; rs_method_at(method); method++)
        if (entry->misfit[method] > 0)
            (void)fprintf(file, " %s=%.3g", rs_method_at(method)->name, entry->misfit[method]);
}

static void print_entry(FILE *file, const rs_entry *entry) {
    if (entry->kind == RS_ENTRY_RATES)
        print_rates(file, entry);
    else if (entry->kind == RS_ENTRY_RACE)
        print_race(file, entry);
    else
        print_winner(file, entry);
    (void)fputc('\n', file);
}

bool rs_profile_print(FILE *file, const rs_identity *machine, const rs_entry *entries, size_t count,
                      const rs_profile *old, const char *old_text) {
    const locale_t callers = enter_c_locale();
    if (!callers)
        return false;
    (void)fprintf(file, "%s%d\n", magic, RS_PROFILE_VERSION);
    if (old->intact) {
        (void)fwrite(old_text + old->body_start, 1, old->own_start - old->body_start, file);
        (void)fwrite(old_text + old->own_end, 1, old->body_end - old->own_end, file);
    }
    char key[MAX_KEY + 1];
    describe_machine(machine, key);
    (void)fprintf(file, "machine %s\n", key);
    for (size_t i = 0; i < count; i++)
        print_entry(file, &entries[i]);
    (void)fputs("end\n", file);
    leave_c_locale(callers);
    return !ferror(file);
}
