#include "io/columns/tags.h"

#include <stdlib.h>
#include <string.h>

static int find_key(const io_names *names, const char *words) {
    for (size_t i = 0; i < names->count; i++)
        if (io_key_is(io_name_key(names->cells[i]), words))
            return (int)i;
    return IO_ABSENT;
}

static int find_meaning(const io_names *names, io_field field) {
    for (size_t i = 0; i < names->count; i++)
        if (io_name_meaning(names->cells[i]).field == field)
            return (int)i;
    return IO_ABSENT;
}

static int find_field(const io_columns *columns, io_field field) {
    return io_columns_have(columns, field) ? columns->column[field]
                                           : find_meaning(columns->names, field);
}

static void give_role(io_tags *tags, io_role role, int column) {
    tags->column[role] = column;
    if (column == IO_ABSENT)
        return;
    tags->of_column[column] |= (uint16_t)(1U << role);
    tags->filled |= 1U << role;
}

void io_tags_drop(io_tags *tags, io_role role) {
    if (tags->column[role] != IO_ABSENT)
        tags->of_column[tags->column[role]] &= (uint16_t) ~(1U << role);
    tags->column[role] = IO_ABSENT;
    tags->filled &= ~(1U << role);
}

void io_tags_assign(io_tags *tags, const io_columns *columns) {
    for (io_role role = 0; role < IO_ROLES; role++)
        io_tags_drop(tags, role);
    give_role(tags, IO_ROLE_ID, find_field(columns, IO_ID));
    give_role(tags, IO_ROLE_TYPE, find_field(columns, IO_TYPE));
    tags->has_fixed_type = columns->constant[IO_TYPE];
    tags->fixed_type = columns->selection->bindings[IO_TYPE].value;
    tags->filled |= (unsigned)tags->has_fixed_type << IO_ROLE_TYPE;
    tags->capacity = 0; /* so that an array that is new here is allocated */
}

void io_tags_fix_type(io_tags *tags, int type) {
    if (tags->has_fixed_type)
        return;
    io_tags_drop(tags, IO_ROLE_TYPE);
    tags->filled |= 1U << IO_ROLE_TYPE;
    tags->fixed_type = type;
}

void io_tags_assign_table(io_tags *tags, const io_columns *columns, const io_names *header) {
    static const char *const periods[] = {"periodx", "periody", "periodz"};
    int name = tags->column[IO_ROLE_ID] != IO_ABSENT ? tags->column[IO_ROLE_ID]
                                                     : find_meaning(header, IO_ID);
    if (name == IO_ABSENT)
        name = find_key(header, "particle body name atom");
    give_role(tags, IO_ROLE_NAME, name);
    give_role(tags, IO_ROLE_STEP,
              find_key(header, "step frame timestep snapshot snap iteration iter"));
    give_role(tags, IO_ROLE_TIME, find_key(header, "time t"));
    for (io_role axis = 0; axis < 3; axis++)
        give_role(tags, IO_ROLE_PERIOD + axis, find_key(header, periods[axis]));
    io_role spare = IO_ROLE_SPARE;
    for (int i = 0; i < (int)header->count && spare < IO_ROLES; i++)
        if (!columns->used[i] && !tags->of_column[i] &&
            io_name_meaning(header->cells[i]).field == IO_NO_FIELD)
            give_role(tags, spare++, i);
    const io_names *names = header->count ? header : columns->names;
    for (io_role role = 0; role < IO_ROLES; role++)
        if (tags->column[role] != IO_ABSENT)
            tags->name[role] = io_cell_excerpt(names->cells[tags->column[role]]);
}

static bool is_filled(const io_tags *tags, io_role role) {
    return tags->filled >> role & 1;
}

static bool make_room(io_tags *tags, size_t count) {
    if (count <= tags->capacity)
        return true;
    tags->capacity = count + count / 2;
    for (io_role role = IO_ROLE_TYPE; role < IO_ROLES; role++) {
        if (!is_filled(tags, role))
            continue;
        double *grown = realloc(tags->values[role], tags->capacity * sizeof *grown);
        if (!grown)
            return false;
        tags->values[role] = grown;
    }
    if (!is_filled(tags, IO_ROLE_ID))
        return true;
    uint64_t *grown = realloc(tags->ids, tags->capacity * sizeof *grown);
    if (grown)
        tags->ids = grown;
    return grown != NULL;
}

bool io_tags_store(io_tags *tags, size_t first, size_t rows, const io_tag *cells) {
    if (!make_room(tags, first + rows))
        return false;
    if (first == 0) {
        memset(tags->kinds, 0, sizeof tags->kinds);
        tags->lacking = 0;
    }
    tags->lacking |= ~tags->filled;
    for (unsigned left = tags->filled; left; left &= left - 1) {
        const io_role role = (io_role)__builtin_ctz(left);
        for (size_t row = 0; row < rows; row++) {
            const io_tag tag = tags->column[role] == IO_ABSENT ? io_tag_of_real(tags->fixed_type)
                                                               : cells[role * rows + row];
            tags->kinds[role] |= tag.kind;
            if (role == IO_ROLE_ID)
                tags->ids[first + row] = tag.whole;
            else
                tags->values[role][first + row] = tag.value;
        }
    }
    return true;
}

void io_tags_move_row(io_tags *tags, size_t from, size_t to) {
    if (tags->ids)
        tags->ids[to] = tags->ids[from];
    for (io_role role = 0; role < IO_ROLES; role++)
        if (tags->values[role])
            tags->values[role][to] = tags->values[role][from];
}

/* Whether every row has a cell of one of these kinds in the role. */
static bool has_only(const io_tags *tags, io_role role, unsigned kinds) {
    return !(tags->lacking >> role & 1) && !(tags->kinds[role] & ~kinds);
}

static io_id_range range_of_ids(const io_tags *tags, size_t count) {
    const unsigned kinds = tags->kinds[IO_ROLE_ID];
    if (!has_only(tags, IO_ROLE_ID, IO_TAG_WHOLE) ||
        (kinds & IO_TAG_HUGE && kinds & IO_TAG_NEGATIVE))
        return IO_NO_IDS;
    if (kinds & IO_TAG_NEGATIVE)
        return IO_SIGNED_IDS;
    for (size_t j = 0; j < count; j++)
        if (tags->ids[j] > INT32_MAX)
            return IO_UNSIGNED_IDS;
    return IO_SMALL_IDS;
}

static bool hand_over_types(const io_tags *tags, io_particles *particles) {
    const double *types = tags->values[IO_ROLE_TYPE];
    if (particles->count == 0 || !has_only(tags, IO_ROLE_TYPE, IO_TAG_NATURAL))
        return true;
    for (size_t j = 0; j < particles->count; j++)
        if (types[j] > INT32_MAX)
            return true;
    particles->type = malloc(particles->count * sizeof *particles->type);
    for (size_t j = 0; particles->type && j < particles->count; j++)
        particles->type[j] = (uint32_t)types[j];
    return particles->type != NULL;
}

/* Whether all rows have one number in the role. */
static bool is_constant(const io_tags *tags, io_role role, size_t count, double *value) {
    if (!has_only(tags, role, IO_TAG_WHOLE | IO_TAG_REAL))
        return false;
    for (size_t j = 1; j < count; j++)
        if (tags->values[role][j] != tags->values[role][0])
            return false;
    *value = tags->values[role][0];
    return true;
}

bool io_tags_hand_over(io_tags *tags, io_particles *particles) {
    io_setting *setting = &particles->setting;
    particles->id_range = range_of_ids(tags, particles->count);
    if (particles->id_range != IO_NO_IDS) {
        particles->id = tags->ids;
        tags->ids = NULL;
    }
    if (!io_is_temperature(io_name_stem(io_cell_of(tags->name[IO_ROLE_TIME].text))))
        setting->has_time |= is_constant(tags, IO_ROLE_TIME, particles->count, &setting->time);
    double periods[3];
    bool has_periods = true;
    for (io_role axis = 0; axis < 3; axis++)
        has_periods &= is_constant(tags, IO_ROLE_PERIOD + axis, particles->count, &periods[axis]);
    if (has_periods)
        setting->box = io_box_of_periods(periods);
    return hand_over_types(tags, particles);
}

void io_tags_free(io_tags *tags) {
    free(tags->ids);
    for (io_role role = 0; role < IO_ROLES; role++)
        free(tags->values[role]);
}
