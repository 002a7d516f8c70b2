#include "src/report/label.h"

#include "models/cache/period.h"
#include "src/answers/answers.h"
#include "src/report/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void label_add(struct label *label, const char *format, ...)
{
    char *end = label->text + strlen(label->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(end, sizeof label->text - (size_t)(end - label->text), format, arguments);
    va_end(arguments);
    for (; *end; end += printable_bytes(end))
        if (!printable_bytes(end))
            *end = ' ';
}

void label_join(struct label *label, const char *separator, const char *text)
{
    label_add(label, "%s%s", *label->text ? separator : "", text);
}

/* Helvetica's advance widths in ems, rounded up to a few classes. */
static double character_width(const char *character)
{
    double ems = 0.58;
    if (utf8_bytes(character) > 2 || strchr("mwMW@%", *character))
        ems = 1;
    else if (strchr("fijlrtI.,:;'!|()[]/\\- ", *character))
        ems = 0.33;
    else if (*character >= 'A' && *character <= 'Z')
        ems = 0.75;
    return ems * FONT_POINTS;
}

static const char *next_character(const char *text)
{
    size_t bytes = utf8_bytes(text);
    return text + MAX(bytes, 1);
}

double label_width(const char *text)
{
    double widest = 0;
    for (double width = 0; *text; text = next_character(text)) {
        width = *text == '\n' ? 0 : width + character_width(text);
        widest = fmax(widest, width);
    }
    return widest;
}

size_t label_lines(const char *text)
{
    size_t lines = *text != '\0';
    for (; *text; text++)
        lines += *text == '\n';
    return lines;
}

struct label label_shorten(const char *text, double width)
{
    static const char ellipsis[] = "…";
    struct label label = {""};
    if (label_width(text) <= width) {
        label_add(&label, "%s", text);
        return label;
    }
    double room = width - label_width(ellipsis);
    const char *head_end = text;
    double head = 0;
    for (; head + character_width(head_end) <= room / 2; head_end = next_character(head_end))
        head += character_width(head_end);
    const char *tail = head_end;
    while (*tail && head + label_width(tail) > room)
        tail = next_character(tail);
    label_add(&label, "%.*s%s%s", (int)(head_end - text), text, ellipsis, tail);
    return label;
}

struct label label_shorten_among(const struct label *labels, size_t count, size_t index,
                                 double width)
{
    enum { LEAD_BYTES = 4 };
    const char *text = labels[index].text;
    struct label label = label_shorten(text, width);
    size_t shared = 0;
    for (size_t other = 0; strcmp(label.text, text) != 0 && other < count; other++) {
        if (other == index ||
            strcmp(label_shorten(labels[other].text, width).text, label.text) != 0)
            continue;
        size_t bytes = 0;
        while (text[bytes] && text[bytes] == labels[other].text[bytes])
            bytes++;
        shared = shared ? MIN(shared, bytes) : bytes;
    }
    if (!shared)
        return label;
    const char *start = text;
    while (start + LEAD_BYTES < text + shared)
        start = next_character(start);
    struct label rest = {""};
    label_add(&rest, "…%s", start);
    return label_shorten(rest.text, width);
}

struct label label_wrap(const char *text, double width)
{
    struct label wrapped = {""};
    char *line = wrapped.text;
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        struct label word = {""};
        size_t length = strcspn(text, " ");
        label_add(&word, "%.*s", (int)length, text);
        text += length;
        char *gap = line + strlen(line);
        label_join(&wrapped, " ", label_shorten(word.text, width).text);
        if (gap > line && *gap && label_width(line) > width) {
            *gap = '\n';
            line = gap + 1;
        }
    }
    return wrapped;
}

struct label dimension_label(const struct dimension *dimension)
{
    static const char program[] = "workload.programs.";
    struct label label = {""};
    label_add(&label, "%s", dimension->spec ? dimension->spec->label : dimension->key);
    label.text[0] = (char)toupper((unsigned char)label.text[0]);
    if (strncmp(dimension->key, program, strlen(program)) == 0) {
        const char *number = dimension->key + strlen(program);
        label_add(&label, " of program %.*s", (int)(strrchr(dimension->key, '.') - number), number);
    }
    return label;
}

/* As few digits as tell the level from those beside it, and at least three. */
static struct short_text distinct_number(const struct dimension *dimension, double number,
                                         double unit)
{
    size_t place = 0;
    while (place + 1 < dimension->level_count && dimension->levels[place + 1].kind == CELL_NUMBER &&
           dimension->levels[place + 1].number <= number)
        place++;
    double gap = INFINITY;
    for (size_t other = place ? place - 1 : 0; other < MIN(place + 2, dimension->level_count);
         other++)
        if (dimension->levels[other].kind == CELL_NUMBER &&
            dimension->levels[other].number != number)
            gap = fmin(gap, fabs(dimension->levels[other].number - number));
    double digits = 2 + floor(log10(fabs(number) / gap));
    return number_text(number / unit, (int)fmin(fmax(digits, 3), FULL_DIGITS));
}

struct unit {
    double size;
    const char *name; /* NULL ends a list, which starts with the smallest. */
};

static const struct unit *unit_for(const struct param_spec *spec, double number)
{
    static const struct unit plain[] = {{1, ""}, {0, NULL}};
    static const struct unit counts[] = {{1, ""}, {1e6, "M"}, {1e9, "G"}, {0, NULL}};
    static const struct unit sizes[] = {{1, " B"},        {0x1p10, " KiB"}, {0x1p20, " MiB"},
                                        {0x1p30, " GiB"}, {0x1p40, " TiB"}, {0, NULL}};
    static const struct unit times[] = {
        {1e-9, " ns"}, {1e-6, " µs"}, {1e-3, " ms"}, {1, " s"}, {0, NULL}};
    static const struct unit frequencies[] = {{1, " Hz"}, {1e6, " MHz"}, {1e9, " GHz"}, {0, NULL}};
    static const struct unit *const lists[] = {[PARAM_NUMBER] = plain,
                                               [PARAM_COUNT] = counts,
                                               [PARAM_SIZE] = sizes,
                                               [PARAM_TIME] = times,
                                               [PARAM_FREQUENCY] = frequencies};
    enum param_kind kind =
        spec && param_is_numeric(spec->kind) && number != 0 ? spec->kind : PARAM_NUMBER;
    if (kind == PARAM_PERIOD)
        kind = period_is_time(number) ? PARAM_TIME : PARAM_COUNT;
    const struct unit *unit = lists[kind];
    while (unit[1].name && unit[1].size <= number)
        unit++;
    return unit;
}

struct label level_label(const struct dimension *dimension, struct cell level)
{
    struct label label = {""};
    if (level.kind == CELL_NUMBER) {
        const struct unit *unit = unit_for(dimension->spec, level.number);
        label_add(&label, "%s%s", distinct_number(dimension, level.number, unit->size).text,
                  unit->name);
    } else if (dimension->mean_label && cells_equal(level, text_cell(MEAN_WORKLOAD))) {
        label_add(&label, "%s", dimension->mean_label);
    } else if (level.kind == CELL_FLAG) {
        label_add(&label, "%s", level.flag ? "true" : "false");
    } else {
        label_add(&label, "%s", level.kind == CELL_TEXT ? level.text : "unused");
    }
    return label;
}

struct label setting_label(const struct dimension *dimension, struct cell level)
{
    struct label label = dimension_label(dimension);
    label_add(&label, " = %s", level_label(dimension, level).text);
    return label;
}

struct label entry_label(const struct dimension *dimension, struct cell level)
{
    static const char *const names[] = {"workload", "design", "cache.scheme"};
    for (size_t i = 0; i < LENGTH(names); i++)
        if (strcmp(dimension->key, names[i]) == 0)
            return level_label(dimension, level);
    return setting_label(dimension, level);
}

struct label metric_label(const struct metric_spec *spec, const char *multiple)
{
    struct label unit = {""};
    label_add(&unit, "%s", multiple);
    if (*spec->unit)
        label_join(&unit, " of ", strcmp(spec->unit, "B") == 0 ? "bytes" : spec->unit);
    struct label label = {""};
    label_add(&label, "%s", spec->label);
    if (*unit.text)
        label_add(&label, " (%s)", unit.text);
    return label;
}
