#include "io/columns/names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

void io_names_clear(io_names *names) {
    names->count = names->copied = 0;
}

void io_names_split(io_names *names, const char *line, char delimiter) {
    io_splitter splitter = {.rest = line, .delimiter = delimiter, .units = true};
    size_t column = names->count;
    bool named = false;
    for (io_cell cell; column <= IO_MAX_COLUMNS && io_next_cell(&splitter, &cell); column++) {
        splitter.allow_remark = true;
        if (named && delimiter == ' ' && io_cell_is(cell, "#"))
            break;
        named = named || io_name_meaning(cell).field < IO_EPS;
        names->cells[column] = cell;
        if (cell.length > 0)
            names->count = column + 1;
    }
}

void io_names_add(io_names *names, io_cell name, size_t parts) {
    if (parts > 1 && io_cell_is(name, "x"))
        name = io_cell_of("pos");
    for (size_t part = 0; part < parts && names->count <= IO_MAX_COLUMNS; part++) {
        char suffix[24] = "";
        if (parts > 3)
            snprintf(suffix, sizeof suffix, "_%zu", part);
        else if (parts > 1)
            snprintf(suffix, sizeof suffix, "_%c", "xyz"[part]);
        char *copy = names->copies + names->copied;
        const size_t length = name.length + strlen(suffix);
        if (length >= sizeof names->copies - names->copied) {
            while (names->count <= IO_MAX_COLUMNS)
                names->cells[names->count++] = io_cell_of("");
            return;
        }
        memcpy(copy, name.text, name.length);
        memcpy(copy + name.length, suffix, strlen(suffix) + 1);
        names->copied += length;
        names->cells[names->count++] = (io_cell){copy, length, false};
    }
}

bool io_name_is_scaled(io_cell name) {
    return io_cell_is(name, "xs ys zs xsu ysu zsu");
}

io_meaning io_names_meaning(const io_names *names, size_t column) {
    const io_cell name = names->cells[column];
    if (names->has_scaled && io_name_is_scaled(name))
        return (io_meaning){(io_field)(IO_X + tolower((unsigned char)*name.text) - 'x'), false};
    return io_name_meaning(name);
}

int io_names_find(const io_names *names, io_cell name, bool *twice) {
    enum { EXACTLY, IN_ANY_CASE, WITHOUT_UNIT };
    int found = IO_ABSENT;
    *twice = false;
    for (int way = EXACTLY; way <= WITHOUT_UNIT && found == IO_ABSENT; way++)
        for (size_t i = 0; i < names->count; i++) {
            const io_cell cell =
                way == WITHOUT_UNIT ? io_name_stem(names->cells[i]) : names->cells[i];
            if (cell.length != name.length ||
                (way == EXACTLY ? strncmp : strncasecmp)(cell.text, name.text, name.length) != 0)
                continue;
            *twice = found != IO_ABSENT;
            found = *twice ? found : (int)i;
        }
    return found;
}

static bool refuse_name(io_cell name, io_error *error) {
    return io_fail(error,
                   "--columns: '%s' is none of x, y, z, vx, vy, vz, px, py, pz, m, q, gamma, "
                   "gamma_x, gamma_y, gamma_z, filament, eps, id, type and _ (to take a column by "
                   "its name in the "
                   "header, write q=NAME)",
                   io_cell_excerpt(name).text);
}

static bool refuse_repeat(io_cell name, io_error *error) {
    return io_fail(error, "--columns names '%s' twice", io_cell_excerpt(name).text);
}

static bool bind(io_binding *binding, io_cell whole, io_cell source, io_error *error) {
    if (source.length >= 2 && *source.text == '"' && source.text[source.length - 1] == '"')
        source = (io_cell){source.text + 1, source.length - 2, true};
    char mark;
    const io_cell_kind kind = io_cell_number(source, &binding->value, &mark);
    if (kind == IO_EMPTY || kind == IO_NOT_FINITE)
        return io_fail(error, "--columns: '%s' needs a column's name or a finite number",
                       io_cell_excerpt(whole).text);
    binding->kind = kind == IO_NUMBER ? IO_CONSTANT : IO_BY_NAME;
    binding->name = source;
    return true;
}

/* Spaces part the list only if nothing else does. */
static char list_delimiter(const char *text) {
    for (const char *delimiter = IO_DELIMITERS; *delimiter != ' '; delimiter++)
        if (strchr(text, *delimiter))
            return *delimiter;
    return strchr(text, '=') && strchr(text, '=') == strrchr(text, '=') ? ',' : ' ';
}

bool io_selection_parse(io_selection *selection, const char *text, io_error *error) {
    io_names *list = &selection->list;
    io_names_clear(list);
    memset(selection->bindings, 0, sizeof selection->bindings);
    if (!text)
        return true;
    io_names_split(list, text, list_delimiter(text));
    if (list->count > IO_MAX_COLUMNS)
        return io_fail(error, "--columns: more than the limit of %d columns", IO_MAX_COLUMNS);
    bool said[IO_FIELDS] = {false}, by_name = false;
    size_t listed = 0;
    for (size_t i = 0; i < list->count; i++) {
        const io_cell cell = list->cells[i];
        if (io_cell_is(cell, "_")) {
            list->cells[listed++] = io_cell_of("");
            continue;
        }
        const char *equals = memchr(cell.text, '=', cell.length), *end = cell.text + cell.length;
        const io_cell name = io_cell_between(cell.text, equals ? equals : end);
        const io_field field = io_name_meaning(name).field;
        if (field == IO_NO_FIELD)
            return refuse_name(name, error);
        if (said[field])
            return refuse_repeat(name, error);
        said[field] = true;
        if (!equals)
            list->cells[listed++] = cell;
        else if (!bind(&selection->bindings[field], cell, io_cell_between(equals + 1, end), error))
            return false;
        by_name |= selection->bindings[field].kind == IO_BY_NAME;
    }
    list->count = listed;
    return !(by_name && listed > 0) ||
           io_fail(error,
                   "--columns either lists every column, as in _,m,x, or takes some by name, "
                   "as in m=weight, but not both");
}
