/* Texts and pictures, made safe to stand in a page. */
#pragma once

#include <stdio.h>

/* For an element's content, or an attribute in double quotes. */
void html_write_text(const char *text, FILE *stream);

/* A JSON string, with its quotes, that cannot end the script element around it. */
void html_write_json_text(const char *text, FILE *stream);

/* One of gnuplot's SVG files as an element. Its ids, and references to them, start with "fNUMBER-",
 * so that several can share a page. */
void html_write_svg(const char *svg, size_t number, FILE *stream);
