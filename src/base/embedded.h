/* Text files compiled into the program by cmake/embed.cmake. */
#pragma once

struct embedded_file {
    const char *name; /* Without folder or ending. NULL ends an array. */
    const char *text;
};

extern const struct embedded_file embedded_presets[], embedded_devices[], embedded_plots[],
    embedded_studies[], embedded_html[];

/* The text of the file with that name, or NULL. */
const char *embedded_text(const struct embedded_file *files, const char *name);
