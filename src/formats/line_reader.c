#include "src/formats/line_reader.h"

#include <stdio.h>
#include <stdlib.h>

bool line_reader_open(struct line_reader *reader, const char *path, struct error *err)
{
    *reader = (struct line_reader){0};
    if (!input_open(&reader->input, path, NULL, err))
        return false;
    reader->buffer = malloc(MAX_LINE_BYTES);
    if (reader->buffer ? input_decode_text(&reader->input, err) : FAIL_MEMORY(err))
        return true;
    line_reader_close(reader);
    return false;
}

void line_reader_close(struct line_reader *reader)
{
    input_close(&reader->input);
    free(reader->buffer);
    *reader = (struct line_reader){0};
}

/* Enough for the longest line and a two-byte end. */
static bool fill_window(struct input *input, struct error *err)
{
    while (!input->is_exhausted && input_available(input) <= MAX_LINE_BYTES)
        if (!input_refill(input, err))
            return false;
    return true;
}

bool line_reader_next(struct line_reader *reader, struct error *err)
{
    struct input *input = &reader->input;
    reader->text = NULL;
    if (!fill_window(input, err))
        return false;
    size_t available = input_available(input), length = 0;
    if (!available)
        return true;
    reader->line++;
    const unsigned char *start = input->next;
    while (length < available && start[length] && start[length] != '\n' && start[length] != '\r')
        length++;
    if (length >= MAX_LINE_BYTES)
        return FAIL_INPUT(err, line_reader_origin(reader),
                          "the line is longer than %d KiB; check that this is the right file",
                          MAX_LINE_BYTES / (int)KIB);
    reader->has_newline = length < available;
    if (reader->has_newline && !start[length])
        return FAIL_INPUT(err, line_reader_origin(reader),
                          "a zero byte, so this is not text; check that it is the right file, and "
                          "that it was written and copied whole");
    bool is_pair = length + 1 < available && start[length] == '\r' && start[length + 1] == '\n';
    reader->text = memcpy(reader->buffer, start, length);
    reader->text[length] = '\0';
    input->next += length + reader->has_newline + is_pair;
    return true;
}

static bool copy_rest(struct line_reader *reader, FILE *stream, size_t max_bytes, const char *what,
                      struct error *err)
{
    for (size_t bytes = 0; line_reader_next(reader, err);) {
        if (!reader->text)
            return true;
        bytes += strlen(reader->text) + 1;
        if (bytes > max_bytes)
            return FAIL_INPUT(err, line_reader_origin(reader),
                              "%s may hold at most %zu KiB; check that this is the right file",
                              what, max_bytes / KIB);
        if (fprintf(stream, "%s\n", reader->text) < 0)
            return FAIL_MEMORY(err);
    }
    return false;
}

char *line_reader_rest(struct line_reader *reader, struct arena *arena, size_t max_bytes,
                       const char *what, struct error *err)
{
    char *gathered = NULL, *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&gathered, &length);
    bool is_refused = stream && !copy_rest(reader, stream, max_bytes, what, err);
    if (stream && fclose(stream) == 0 && !is_refused)
        text = arena_text(arena, gathered, length);
    if (!text && !is_refused)
        (void)FAIL_MEMORY(err);
    free(gathered);
    return text;
}

char *text_trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        length--;
    text[length] = '\0';
    return text;
}
