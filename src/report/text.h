/* Numbers as text, and text that may hold anything. The program keeps the C locale's numbers. */
#pragma once

#include <stdio.h>

/* Any decimal of up to this many digits survives a double, so it prints as it was typed. */
enum { FULL_DIGITS = 15 };

struct short_text {
    char text[48];
};

/* With that many significant digits, but never fewer than the whole part has. */
struct short_text number_text(double number, int digits);

/* The bytes of the character at the start of the text, or 0 if they are not UTF-8. */
size_t utf8_bytes(const char *text);

/* The same, but 0 also for a control character. */
size_t printable_bytes(const char *text);

/* In characters; each byte that is not UTF-8 counts as one. */
size_t text_length(const char *text);

/* With a question mark for each control character, which could command the terminal. */
void write_printable(const char *text, FILE *stream);
