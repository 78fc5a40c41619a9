#include "io/text/preamble.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A spreadsheet's empty row is ",,,", DOS ends a file with Ctrl-Z, and Markdown fences it. */
static bool is_empty_row(const char *text) {
    if (*text == '`' && strncmp(text, "```", 3) == 0)
        text += strspn(text, "`abcdefghijklmnopqrstuvwxyz");
    return text[strspn(text, " \t,;\"\f\x1A\xC2\xA0")] == '\0';
}

/* A spreadsheet's error in the first column would pass for a comment, and the row be lost. */
static bool is_spreadsheet_error(const char *text) {
    static const char *const errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return true;
    /* A cell that is too narrow for its number shows as #####. */
    const char *rest = text + strspn(text, "#");
    return rest - text >= 3 && *rest && strchr(",;\t", *rest) &&
           rest[strspn(rest, ",;\t#0123456789.+-eE")] == '\0' && strpbrk(rest, "0123456789");
}

/* The length of the no-break, thin or wide space at `c`, in UTF-8 or Latin-1; or 0. */
static size_t odd_space_length(const char *c, bool after_ascii) {
    static const char *const spaces[] = {"\xC2\xA0",     "\xE2\x80\xAF", "\xE2\x80\x87",
                                         "\xE2\x80\x89", "\xE2\x80\x82", "\xE2\x80\x83",
                                         "\xE3\x80\x80"};
    for (size_t i = 0; i < sizeof spaces / sizeof *spaces; i++)
        if (strncmp(c, spaces[i], strlen(spaces[i])) == 0)
            return strlen(spaces[i]);
    return *c == '\xA0' && after_ascii;
}

/* Text from a web page has such spaces for plain ones. But in a row that has both, one that follows
 * a letter is there to hold a name together. */
static void make_spaces_plain(char *text) {
    if (!strpbrk(text, "\xA0\x80"))
        return;
    const bool has_names = strpbrk(text, " \t") && strpbrk(text, "0123456789");
    char *out = text;
    for (const char *c = text; *c;) {
        const unsigned char last = out > text ? (unsigned char)out[-1] : ' ';
        const size_t length = odd_space_length(c, last < 0x80);
        if (length > 0 && !(has_names && isalpha(last) && isalnum((unsigned char)c[length]))) {
            *out++ = ' ';
            c += length;
        } else {
            *out++ = *c++;
        }
    }
    *out = '\0';
}

static bool starts_comment(const char *first) {
    return (*first == '#' && !is_spreadsheet_error(first)) || *first == '%' || *first == '!' ||
           (first[0] == '/' && first[1] == '/');
}

bool io_next_line(io_lines *lines, io_line *line, io_error *error) {
    char *text = NULL;
    do {
        if (!io_lines_next(lines, &text, error))
            return false;
        if (text)
            make_spaces_plain(text);
    } while (text && is_empty_row(text));
    *line = (io_line){text, lines->number, 0};
    char *first = text ? text + strspn(text, " \t") : NULL;
    if (first && starts_comment(first))
        *line = (io_line){first + strspn(first, (char[]){*first, '\0'}), lines->number, *first};
    return true;
}

/* Makes room for one more comment. Those nearest the data matter most, so the oldest goes. */
static void drop_oldest_comment(io_preamble *preamble) {
    io_line *oldest = preamble->lines;
    while (!oldest->comment)
        oldest++;
    free(oldest->text);
    preamble->count--;
    memmove(oldest, oldest + 1,
            (size_t)(preamble->lines + preamble->count - oldest) * sizeof *oldest);
}

bool io_preamble_read(io_preamble *preamble, io_lines *lines, io_error *error) {
    /* A long banner is thinned out; comments among the rows end the preamble instead. */
    for (size_t rows = 0;
         rows < IO_PREAMBLE_ROWS && preamble->count < 2 * (size_t)IO_PREAMBLE_ROWS;) {
        io_line line;
        if (!io_next_line(lines, &line, error))
            return false;
        if (!line.text)
            break;
        if (line.comment && rows <= 1 && preamble->count - rows == IO_PREAMBLE_ROWS)
            drop_oldest_comment(preamble);
        line.text = strdup(line.text);
        if (!line.text)
            return io_fail_memory(error, lines->input->name);
        preamble->lines[preamble->count++] = line;
        rows += !line.comment;
    }
    return true;
}

void io_preamble_free(io_preamble *preamble) {
    for (size_t i = 0; i < preamble->count; i++)
        free(preamble->lines[i].text);
    preamble->count = 0;
}

size_t io_preamble_skip_comments(const io_preamble *preamble, size_t start) {
    while (start < preamble->count && preamble->lines[start].comment)
        start++;
    return start;
}

static io_fit fit_with(const char *text, io_pattern pattern, char delimiter, size_t *score) {
    io_fit fit = {.delimiter = delimiter};
    io_splitter splitter = {
        .rest = text, .delimiter = delimiter, .allow_remark = pattern.width == 1};
    io_cell cell;
    size_t clean = 0, overflows = 0;
    for (size_t column = 0; io_next_cell(&splitter, &cell); column++) {
        splitter.allow_remark = column + 2 >= pattern.width;
        if (cell.length == 0)
            continue;
        if (column >= pattern.width && *cell.text == '#')
            break;
        fit.cells = column + 1;
        if (column >= pattern.width || !pattern.used[column])
            continue;
        double value;
        char mark;
        const io_cell_kind kind = io_cell_number(cell, &value, &mark);
        fit.texts += kind == IO_TEXT;
        overflows += kind == IO_OVERFLOWED;
        fit.numbers += kind != IO_TEXT && kind != IO_OVERFLOWED;
        const bool bare_comma =
            mark == ',' && (delimiter == ' ' || cell.text[cell.length - 1] == ',');
        clean += kind == IO_NUMBER && !bare_comma;
    }
    /* Stars also frame titles, which have words, or are not shaped like a row. */
    const bool starred_row = fit.texts == 0 && (fit.numbers > 0 || fit.cells == pattern.width);
    *(starred_row ? &fit.numbers : &fit.texts) += overflows;
    *score = 2 * clean + (fit.cells == pattern.width);
    return fit;
}

io_fit io_line_fit(const char *text, io_pattern pattern) {
    io_fit best = {0};
    size_t best_score = 0;
    for (const char *delimiter = IO_DELIMITERS; *delimiter; delimiter++) {
        if (*delimiter != ' ' && !strchr(text, *delimiter))
            continue;
        size_t score;
        const io_fit fit = fit_with(text, pattern, *delimiter, &score);
        if (!best.delimiter || score > best_score) {
            best = fit;
            best_score = score;
        }
    }
    const bool full = best.cells == pattern.width;
    best.is_row = best.numbers > best.texts || (full && best.numbers == best.texts && best.texts);
    return best;
}

static bool is_counted_noun(io_cell cell) {
    return io_cell_is(cell, "n particles bodies");
}

bool io_line_declares_count(const char *text, size_t *count) {
    const char *separators = strchr(text, ';') ? "; \t\"=:" : ", \t\"=:";
    io_cell words[3] = {{0}};
    for (size_t i = 0; i < 3; i++) {
        text += strspn(text, separators);
        words[i] = (io_cell){text, *text == '#' ? 0 : strcspn(text, separators), false};
        text += words[i].length;
    }
    const io_cell number = words[is_counted_noun(words[0])];
    double time;
    char mark;
    const io_cell_kind second = io_cell_number(words[1], &time, &mark);
    if (words[2].length > 0 || !io_cell_is_whole(number) ||
        !(second == IO_NUMBER || second == IO_EMPTY || is_counted_noun(words[1])))
        return false;
    *count = strtoull(number.text, NULL, 10);
    return true;
}

bool io_line_is_count(const char *text, size_t *count) {
    *count = strtoull(text, NULL, 10);
    return io_cell_is_whole(io_cell_between(text, text + strlen(text)));
}

static bool is_unit(io_cell word) {
    static const char scalable[] = "m g s c pc yr ev l";
    static const char others[] =
        "au ly lyr km cm angstrom ang a bohr kg msun msol solmass rsun solrad mearth mjup sun sol "
        "amu u da e esu statc coulomb coulombs meter meters metre metres gram grams kilogram "
        "kilograms "
        "sec second seconds min h hr d day days year years deg rad mas arcsec mag k ft in lb code "
        "unit units none dimensionless per";
    const io_cell unscaled = {word.text + 1, word.length - 1, false};
    return io_cell_is(word, scalable) || io_cell_is(word, others) ||
           (strchr("fpnumckMG", *word.text) && io_cell_is(unscaled, scalable));
}

/* Whether the digits at `c` are a power, as in m^2 and s-1, or a scale, as in 1e10 and 10^3; and
 * not a measurement. */
static bool is_part_of_unit(const char *text, const char *c) {
    const char *before = c > text && c[-1] == '-' ? c - 1 : c;
    return (before > text && (isalpha((unsigned char)before[-1]) || strchr("^*+", before[-1]))) ||
           strncmp(c, "1e", 2) == 0 || strncmp(c, "1/", 2) == 0 || strncmp(c, "10^", 3) == 0 ||
           strncmp(c, "10**", 4) == 0;
}

bool io_line_is_units(const char *text) {
    const bool only_dashes =
        text[strspn(text, "- \t,;")] == '\0' && strchr(text, '-') != strrchr(text, '-');
    bool found = only_dashes || strstr(text, "--") || strstr(text, "==");
    for (const char *c = text; *c;) {
        const char *end = c + 1;
        if (*c == '[' || *c == '(') {
            end = strchr(c, *c == '[' ? ']' : ')');
            if (!end || strspn(c + 1, "0123456789.,+-eE ") == (size_t)(end - c - 1))
                return false;
            found = true;
        } else if (isalpha((unsigned char)*c)) {
            while (isalpha((unsigned char)*end))
                end++;
            if (!is_unit(io_cell_between(c, end)))
                return false;
            found |= !io_cell_is(io_cell_between(c, end), "e d none");
        } else if (isdigit((unsigned char)*c)) {
            if (!is_part_of_unit(text, c))
                return false;
            end = c + strspn(c, "0123456789");
        } else if ((unsigned char)*c >= 0x80) {
            found = true; /* as in the angstrom's and the micron's signs */
        }
        c = end;
    }
    return found;
}

bool io_line_tells_time(const char *text) {
    text += strspn(text, " \t");
    const char *end = text + strcspn(text, " \t=:");
    const char *value = end + strspn(end, " \t=:+-.");
    return io_cell_is(io_cell_between(text, end),
                      "t time step timestep frame snapshot iteration") &&
           isdigit((unsigned char)*value);
}

bool io_line_states_time(const char *text, double *time) {
    text += strspn(text, " \t");
    const char *end = text + strcspn(text, " \t=:");
    const io_cell name = io_cell_between(text, end);
    if (!io_cell_is(name, "t time") || io_is_temperature(name))
        return false;
    text = end + strspn(end, " \t=:");
    end = text + strcspn(text, " \t;");
    end -= end > text && end[-1] == ',';
    double number;
    char mark;
    if (io_cell_number(io_cell_between(text, end), &number, &mark) != IO_NUMBER)
        return false;
    *time = number;
    return true;
}
