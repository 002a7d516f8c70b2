/* `plot`: derives a result folder's figures, further tables and report again. */
#include "src/base/paths.h"
#include "src/cli/command.h"
#include "src/cli/derive.h"

#include <string.h>
#include <unistd.h>

static bool check_word(const char *word, struct error *err)
{
    static const char *const starts[] = {"figures=", "answers=", "answers.", "name="};
    for (size_t i = 0; i < LENGTH(starts); i++)
        if (strncmp(word, starts[i], strlen(starts[i])) == 0)
            return true;
    return FAIL_INPUT(err, NO_ORIGIN,
                      "plot simulates nothing, so it takes only figures=, answers.KEY= and name=, "
                      "not '%.80s'; to show fewer points, give a figure 'where'",
                      word);
}

static struct study *load(struct arena *arena, const struct arguments *arguments, struct error *err)
{
    const char *folder = arguments->words[0], *path = path_join(arena, folder, STUDY_FILE);
    bool ok = path || FAIL_MEMORY(err);
    if (ok && (!*folder || access(path, F_OK) != 0))
        ok = FAIL_INPUT(err, ((struct origin){folder, 0}),
                        "this is not a folder with a " STUDY_FILE
                        "; name one that 'banshee-dse run' wrote");
    for (size_t i = 1; ok && i < arguments->word_count; i++)
        ok = check_word(arguments->words[i], err);
    return ok ? study_load_stored(path, arguments->words + 1, arguments->word_count - 1, err)
              : NULL;
}

static bool plot(const struct arguments *arguments, struct error *err)
{
    if (!arguments->word_count)
        return FAIL_INPUT(err, NO_ORIGIN, "plot needs a folder that 'banshee-dse run' wrote");
    struct arena arena = {0};
    struct derivation derivation;
    struct study *study = load(&arena, arguments, err);
    bool ok = study && derivation_read(&arena, study, true, &derivation, err) &&
              derive(&derivation, arguments->words[0], err);
    study_destroy(study);
    arena_free(&arena);
    return ok;
}

const struct command plot_command = {
    .name = "plot",
    .usage = "DIR [KEY=VALUE...]",
    .summary = "draw a result folder's figures and report again, without simulating",
    .details = "For other figures, edit 'figures:' in DIR/study.yaml, or give them here:\n"
               "  banshee-dse plot results/quickstart 'figures=[{type: traffic}]'",
    .options = (const struct command_option[]){{0}},
    .run = plot,
};
