#include "tests/bench/timing.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static char scratch[PATH_MAX];
static char last_line[2048], *last_words[64];

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_scratch_folder(void)
{
    nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void enter_scratch_folder(void)
{
    const char *parent = getenv("TMPDIR");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/banshee-bench-XXXXXX", parent ? parent : "/tmp");
    if (!mkdtemp(pattern) || !realpath(pattern, scratch) || chdir(scratch) != 0) {
        perror(pattern);
        exit(3);
    }
    atexit(remove_scratch_folder);
}

static double now_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

static void show_failure(char *const *words)
{
    fputs("bench: this failed:", stderr);
    for (; *words; words++)
        fprintf(stderr, " %s", *words);
    fputc('\n', stderr);
    FILE *messages = fopen("stderr", "r");
    for (int c; messages && (c = fgetc(messages)) != EOF;)
        fputc(c, stderr);
    exit(3);
}

static struct timing run_once(char *const *words, int copies)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 1, LAST_OUTPUT, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&files, 2, "stderr", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    double start = now_seconds();
    struct rusage usage = {0};
    for (int i = 0; i < copies; i++)
        if (posix_spawn(NULL, words[0], &files, NULL, words, environ) != 0)
            show_failure(words);
    for (int i = 0, status = -1; i < copies; i++)
        if (wait4(-1, &status, 0, &usage) < 0 || status != 0)
            show_failure(words);
    posix_spawn_file_actions_destroy(&files);
    return (struct timing){now_seconds() - start,
                           seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
                           (double)usage.ru_maxrss / 1024};
}

static struct timing quickest(int repeats, int copies)
{
    struct timing best = run_once(last_words, copies);
    for (int i = 1; i < repeats; i++) {
        struct timing next = run_once(last_words, copies);
        best = next.wall_seconds < best.wall_seconds ? next : best;
    }
    return best;
}

struct timing timed(int repeats, const char *program, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(last_line, sizeof last_line, format, arguments);
    va_end(arguments);
    char *rest = NULL;
    last_words[0] = (char *)program;
    for (size_t i = 1; i + 1 < sizeof last_words / sizeof *last_words; i++)
        last_words[i] = strtok_r(i == 1 ? last_line : NULL, " ", &rest);
    return quickest(repeats, 1);
}

double last_in_pair_seconds(int repeats)
{
    return quickest(repeats, 2).wall_seconds;
}

json_t *last_rows(void)
{
    json_error_t problem;
    json_t *rows = json_load_file(LAST_OUTPUT, 0, &problem);
    if (!rows) {
        fprintf(stderr, "bench: the output is not JSON: %s\n", problem.text);
        exit(3);
    }
    return rows;
}

double row_number(const json_t *rows, size_t row, const char *column)
{
    return json_number_value(json_object_get(json_array_get(rows, row), column));
}
