#include "dynamics/built_in_fields.h"

#include <ctype.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/series.h"

/* How many numbers the text has between its commas; -1 if there are over 3, or anything else. */
static int read_numbers(const char *text, double numbers[3]) {
    for (int count = 0; count < 3; count++) {
        char *end = NULL;
        numbers[count] = strtod(text, &end);
        if (end == text || isspace((unsigned char)*text) || (*end && *end != ','))
            break;
        if (!*end)
            return count + 1;
        text = end + 1;
    }
    return -1;
}

/* The caller's locale may have a comma for its decimal point. */
static int read_numbers_in_c_locale(const char *text, double numbers[3]) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t callers = uselocale(plain);
    const int count = read_numbers(text, numbers);
    uselocale(callers);
    if (plain)
        freelocale(plain);
    return count;
}

const char *rs_built_in_field_parse(const char *text, int dim, rs_built_in_field *field) {
    static const struct {
        const char *name, *form;
    } kinds[RS_BUILT_IN_KINDS] = {
        [RS_HARMONIC] = {"harmonic", "harmonic:W takes one angular frequency, or one for each "
                                     "axis, and none negative"},
        [RS_UNIFORM] = {"uniform", "uniform:A,A,A takes one acceleration for each axis"},
        [RS_LOGARITHMIC] = {"logarithmic", "logarithmic:V,R takes a circular speed and a core "
                                           "radius, neither negative"},
        [RS_NFW] = {"nfw", "nfw:GM,R takes a GM of 0 or more, and a positive scale radius"},
    };
    const size_t name_length = strcspn(text, ":");
    *field = (rs_built_in_field){0};
    while (strlen(kinds[field->kind].name) != name_length ||
           strncmp(kinds[field->kind].name, text, name_length) != 0)
        if (++field->kind == RS_BUILT_IN_KINDS)
            return "the fields are harmonic:W[,W,W], uniform:A,A,A, logarithmic:V,R and nfw:GM,R";

    double *parameter = field->parameter;
    int count = text[name_length] ? read_numbers_in_c_locale(text + name_length + 1, parameter) : 0;
    if (field->kind == RS_HARMONIC && count == 1) {
        parameter[1] = parameter[2] = parameter[0];
        count = dim;
    }
    bool sound = count == (field->kind == RS_HARMONIC || field->kind == RS_UNIFORM ? dim : 2);
    for (int i = 0; i < count; i++) {
        if (!(fabs(parameter[i]) <= RS_MAX_LENGTH))
            return "its numbers must be finite, and within 1e100";
        sound &= parameter[i] >= 0 || field->kind == RS_UNIFORM;
    }
    sound &= field->kind != RS_NFW || parameter[1] > 0;
    return sound ? NULL : kinds[field->kind].form;
}

/* (ln(1 + s) - s / (1 + s)) / s^2, which is the NFW halo's mass within s scale radii, over s^2.
 * For a small s the two terms cancel, so it is the series sum_{k >= 2} y^k / k in y = s / (1 + s).
 */
static double nfw_pull(double s) {
    const double y = s / (1 + s);
    if (y > 0.25)
        return (log1p(s) - y) / s / s;
    double sum = 0, power = 1;
    for (int k = 2; power > DBL_EPSILON / 4; k++) {
        sum += power / k;
        power *= y;
    }
    return sum / ((1 + s) * (1 + s));
}

/* At the very centre there is no force. */
static double spherical_field_at(const rs_built_in_field *field, int dim, const double *x,
                                 double *acceleration) {
    const double strength = field->parameter[0], radius = field->parameter[1];
    double r2 = 0;
    for (int a = 0; a < dim; a++)
        r2 += x[a] * x[a];
    double potential = 0, pull_over_r = 0;
    if (field->kind == RS_LOGARITHMIC) {
        potential = strength * strength / 2 * log(radius * radius + r2);
        pull_over_r = strength * strength / (radius * radius + r2);
    } else {
        const double r = sqrt(r2), s = r / radius;
        potential = -strength / radius * (s > 0 ? log1p(s) / s : 1);
        pull_over_r = strength / radius / radius * nfw_pull(s) / r;
    }
    for (int a = 0; a < dim && r2 > 0; a++)
        acceleration[a] -= pull_over_r * x[a];
    return potential;
}

double rs_built_in_field_at(const rs_built_in_field *field, int dim, const double *x,
                            double *acceleration) {
    if (field->kind == RS_LOGARITHMIC || field->kind == RS_NFW)
        return spherical_field_at(field, dim, x, acceleration);
    const bool harmonic = field->kind == RS_HARMONIC;
    double potential = 0;
    for (int a = 0; a < dim; a++) {
        const double parameter = field->parameter[a];
        const double along = harmonic ? -parameter * parameter * x[a] : parameter;
        acceleration[a] += along;
        potential -= along * x[a] * (harmonic ? 0.5 : 1);
    }
    return potential;
}

bool rs_built_in_field_is_periodic(const rs_built_in_field *field, const double box[3]) {
    bool periodic = true;
    for (int a = 0; a < 3; a++)
        periodic &= box[a] == 0 || field->kind == RS_UNIFORM ||
                    field->parameter[field->kind == RS_HARMONIC ? a : 0] == 0;
    return periodic;
}
