/* `init`: a commented starter study. */
#include "src/cli/command.h"

#include "src/report/output_file.h"
#include "src/study/schema.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

#define DEFAULT_PATH "my-study.yaml"

enum { COMMENT_COLUMNS = 94 };

static void write_comment(FILE *out, int indent, const char *text)
{
    while (*text) {
        size_t length = strlen(text);
        if (length > COMMENT_COLUMNS)
            for (length = COMMENT_COLUMNS; length > 1 && text[length] != ' ';)
                length--;
        fprintf(out, "%*s# %.*s\n", indent, "", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

/* The template's "@ cache.ways: 4" becomes what the schema says of that key, and "ways: 4". */
static void write_setting(FILE *out, int indent, const char *setting)
{
    char key[64], comment[1024];
    snprintf(key, sizeof key, "%.*s", (int)strcspn(setting, ":"), setting);
    const struct param_spec *spec = param_find(key);
    assert(spec && spec->default_text);
    snprintf(comment, sizeof comment, "%s (%s; default %s)", spec->help, param_allowed(spec).text,
             spec->default_text);
    write_comment(out, indent, comment);
    const char *leaf = indent ? strchr(setting, '.') + 1 : setting;
    fprintf(out, "%*s%.*s\n", indent, "", (int)strcspn(leaf, "\n"), leaf);
}

static void write_starter(FILE *out)
{
    for (const char *line = embedded_text(embedded_cli, "starter"); *line;) {
        size_t length = strcspn(line, "\n"), indent = strspn(line, " ");
        if (line[indent] == '@')
            write_setting(out, (int)indent, line + indent + strlen("@ "));
        else
            fprintf(out, "%.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
}

static bool init(const struct arguments *arguments, struct error *err)
{
    if (arguments->word_count > 1)
        return FAIL_INPUT(err, NO_ORIGIN, "init takes one file name");
    const char *path = arguments->word_count ? arguments->words[0] : DEFAULT_PATH;
    if (strcmp(path, "-") == 0) {
        write_starter(stdout);
        return true;
    }
    struct origin at = {path, 0};
    if (strchr(path, '=') && !strchr(path, '/'))
        return FAIL_INPUT(err, at, "init takes a file name, and no KEY=VALUE");
    FILE *out = fopen(path, "wx");
    if (!out && errno == EEXIST)
        return FAIL_INPUT(err, at, "exists already, and is left as it is; give another name");
    if (!out && (errno == ENOENT || errno == ENOTDIR))
        return FAIL_INPUT(err, at, "its folder does not exist");
    if (!out)
        return output_failed(path, err);
    write_starter(out);
    bool has_failed = ferror(out);
    if (fclose(out) != 0 || has_failed) {
        output_failed(path, err);
        remove(path);
        return false;
    }
    printf("Wrote %s; 'banshee-dse run' takes it as it is.\n", path);
    return true;
}

const struct command init_command = {
    .name = "init",
    .usage = "[FILE]",
    .summary = "write a commented study to start from",
    .details = "FILE is " DEFAULT_PATH " by default, and - is standard output. A file that exists\n"
               "is never replaced.",
    .run = init,
};
