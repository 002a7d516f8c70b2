/* A text file or pipe, a line at a time: unpacked and decoded, and with any kind of line end. */
#pragma once

#include "src/base/arena.h"
#include "src/formats/input.h"

enum { MAX_LINE_BYTES = INPUT_WINDOW_BYTES / 2 };

struct line_reader {
    struct input input;
    char *text;       /* The line, without its end; NULL after the last. It may be written to. */
    size_t line;      /* Its number. */
    bool has_newline; /* It had an end, which the last line of a cut file lacks. */
    char *buffer;
};

/* As input_open. No line is read yet, so `input` shows how the file starts. */
bool line_reader_open(struct line_reader *reader, const char *path, struct error *err);
void line_reader_close(struct line_reader *reader);

/* Fails on a line that is too long or holds a zero byte. */
bool line_reader_next(struct line_reader *reader, struct error *err);

/* All the remaining lines as one text, or NULL. `what` names the file's kind in a message. */
char *line_reader_rest(struct line_reader *reader, struct arena *arena, size_t max_bytes,
                       const char *what, struct error *err);

static inline struct origin line_reader_origin(const struct line_reader *reader)
{
    return input_origin(&reader->input, reader->line);
}

/* Cuts the blanks off both ends, in place. */
char *text_trim(char *text);
