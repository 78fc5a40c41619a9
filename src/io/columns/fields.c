#include "io/columns/fields.h"

#include <ctype.h>
#include <string.h>

static const struct {
    const char *name;
    const char *proper; /* other names, as they are written */
    const char *keys;   /* other spellings */
} fields[IO_FIELDS] = {
    [IO_X] = {"x", "", "xu"},
    [IO_Y] = {"y", "", "yu"},
    [IO_Z] = {"z", "", "zu"},
    [IO_VX] = {"vx", "v_x", "xdot dxdt"},
    [IO_VY] = {"vy", "v_y", "ydot dydt"},
    [IO_VZ] = {"vz", "v_z", "zdot dzdt"},
    [IO_PX] = {"px", "", ""},
    [IO_PY] = {"py", "", ""},
    [IO_PZ] = {"pz", "", ""},
    [IO_GAMMA_X] = {"gamma_x", "", ""},
    [IO_GAMMA_Y] = {"gamma_y", "", ""},
    [IO_GAMMA_Z] = {"gamma_z", "", ""},
    [IO_M] = {"m", "mass masses",
              "particlemass particlemasses bodymass atomicmass dynamicalmasses"},
    [IO_Q] = {"q", "charge charges",
              "particlecharge particlecharges initialcharge initialcharges partialcharge "
              "partialcharges electriccharge"},
    [IO_GAMMA] = {"gamma", "", "gamma circulation strength \xCE\x93 \xCE\xB3"},
    [IO_FILAMENT] = {"filament", "", "filament filamentid"},
    [IO_EPS] = {"eps", "", "eps softening softenings softeninglength softeninglengths"},
    [IO_ID] = {"id", "", "id ids particleid particleids pid bodyid atomid iord"},
    [IO_TYPE] = {"type", "", "type parttype particletype ptype"},
};

/* Each goes with an axis, after it or before: pos_x, x_pos. */
static const char *const vectors[] = {
    [IO_X / 3] = "r pos position positions coord coords coordinate coordinates",
    [IO_VX / 3] = "v vel velo velocity velocities",
    [IO_PX / 3] = "p mom momentum momenta",
    [IO_GAMMA_X / 3] = "gamma strength circulation",
};

const char *io_field_name(io_field field) {
    return fields[field].name;
}

/* The cell up to the first of `stops`, without the quotes, blanks and underscores around it. */
static io_cell stem(io_cell cell, const char *stops) {
    while (cell.length > 0 && strchr("'\"# ", *cell.text))
        cell = (io_cell){cell.text + 1, cell.length - 1, false};
    size_t length = 0;
    while (length < cell.length && !strchr(stops, cell.text[length]))
        length++;
    while (length > 0 && strchr("'\"_ \xC2\xA0", cell.text[length - 1]))
        length--;
    return (io_cell){cell.text, length, false};
}

io_cell io_name_stem(io_cell name) {
    return stem(name, "([{/");
}

io_key io_name_key(io_cell name) {
    const io_cell bare = io_name_stem(name);
    io_key key = {{0}};
    for (size_t i = 0, length = 0; i < bare.length && length + 1 < sizeof key.text; i++)
        if (!strchr("_ .:-", bare.text[i]))
            key.text[length++] = (char)tolower((unsigned char)bare.text[i]);
    return key;
}

bool io_key_is(io_key key, const char *words) {
    return io_cell_is((io_cell){key.text, strlen(key.text), false}, words);
}

static io_field properly_named(io_cell name) {
    for (io_field field = IO_X; field <= IO_Q; field = field == IO_VZ ? IO_M : field + 1)
        if (io_cell_is(name, fields[field].name) || io_cell_is(name, fields[field].proper))
            return field;
    return IO_NO_FIELD;
}

static io_field component(io_cell vector, char axis) {
    if (axis >= 'x' && axis <= 'z')
        for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
            if (io_cell_is(vector, vectors[i]))
                return (io_field)(3 * i + (size_t)(axis - 'x'));
    return IO_NO_FIELD;
}

io_meaning io_name_meaning(io_cell name) {
    io_field field = properly_named(io_name_stem(name));
    if (field != IO_NO_FIELD)
        return (io_meaning){field, true};
    const io_key key = io_name_key(name);
    const size_t length = strlen(key.text);
    if (length > 1)
        field = component((io_cell){key.text, length - 1, false}, key.text[length - 1]);
    if (length > 2 && field == IO_NO_FIELD)
        field = component((io_cell){key.text + 1, length - 1, false}, key.text[0]);
    for (io_field other = IO_X; other < IO_FIELDS && field == IO_NO_FIELD; other++)
        if (io_key_is(key, fields[other].keys))
            field = other;
    return (io_meaning){field, false};
}

static bool starts_with(io_key key, const char *start) {
    return strncmp(key.text, start, strlen(start)) == 0;
}

static bool resembles_velocity(io_key key) {
    const bool numbered =
        *key.text && strchr("uvp", *key.text) && isdigit((unsigned char)key.text[1]);
    return numbered || starts_with(key, "vel") || strstr(key.text, "velocit") ||
           starts_with(key, "momentum") || starts_with(key, "momenta") ||
           io_key_is(key, "ux uy uz xv yv zv");
}

bool io_name_resembles(io_cell name, io_field field) {
    if (properly_named(stem(name, "_ -.,:*")) == field)
        return true;
    const io_key key = io_name_key(name);
    if (field == IO_M)
        return strstr(key.text, "mass") || io_key_is(key, "msun msol mstar mtot mpart mp mi");
    if (field == IO_Q)
        return strstr(key.text, "charge") || io_key_is(key, "chg chrg qtot qi");
    return field >= IO_VX && field <= IO_VZ && resembles_velocity(key);
}
