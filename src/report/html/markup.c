#include "src/report/html/markup.h"

#include "models/base/common.h"
#include "src/base/names.h"
#include "src/report/text.h"

#include <stdbool.h>
#include <string.h>

/* Writes each ASCII control character but the line end, and each of `special`, as its code. */
static void write_escaped(const char *text, const char *special, bool is_json, FILE *stream)
{
    while (*text) {
        size_t bytes = utf8_bytes(text);
        unsigned char first = (unsigned char)*text;
        if (!bytes)
            fputc('?', stream);
        else if ((first < ' ' && first != '\n') || strchr(special, first))
            fprintf(stream, is_json ? "\\u%04x" : "&#%d;", first);
        else
            fwrite(text, 1, bytes, stream);
        text += MAX(bytes, 1);
    }
}

void html_write_text(const char *text, FILE *stream)
{
    write_escaped(text, "<>&\"", false, stream);
}

void html_write_json_text(const char *text, FILE *stream)
{
    fputc('"', stream);
    write_escaped(text, "<>&\"\\\n", true, stream);
    fputc('"', stream);
}

/* The bytes that lead up to an id here, or 0. */
static size_t id_lead_bytes(const char *at)
{
    static const char *const leads[] = {" id='", " id=\"", "href='#", "href=\"#", "url(#"};
    for (size_t i = 0; i < LENGTH(leads); i++)
        if (*at == *leads[i] && starts_with(at, leads[i]))
            return strlen(leads[i]);
    return 0;
}

/* Past a title or description that starts here: gnuplot's only name its own parts. */
static const char *skip_description(const char *at)
{
    const char *closing = starts_with(at, "<title>")  ? "</title>"
                          : starts_with(at, "<desc>") ? "</desc>"
                                                      : NULL;
    const char *end = closing ? strstr(at, closing) : NULL;
    return end ? end + strlen(closing) : at;
}

/* gnuplot escapes each '<' of a label, so one always starts a tag. */
void html_write_svg(const char *svg, size_t number, FILE *stream)
{
    bool is_in_tag = false;
    for (const char *at = strstr(svg, "<svg"); at && *at;) {
        const char *next = *at == '<' ? skip_description(at) : at;
        size_t lead = is_in_tag ? id_lead_bytes(at) : 0;
        if (next != at) {
            at = next;
        } else if (lead) {
            fprintf(stream, "%.*sf%zu-", (int)lead, at, number);
            at += lead;
        } else {
            is_in_tag = *at == '<' || (is_in_tag && *at != '>');
            fputc(*at++, stream);
        }
    }
}
