#include "tests/support/program.h"

#include "src/base/arena.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_ARGUMENTS = 64, OPEN_FOLDERS = 16 };

static struct arena texts;
/* The program's output is kept in `root`, beside the folder that the test works in. */
static const char *root;

static char *under_root(const char *name)
{
    assert_non_null(root);
    return arena_printf(&texts, "%s/%s", root, name);
}

int scratch_enter(void **state)
{
    (void)state;
    const char *temporary = getenv("TMPDIR");
    root = mkdtemp(arena_printf(&texts, "%s/banshee-test-XXXXXX", temporary ? temporary : "/tmp"));
    const char *folder = under_root("scratch");
    return mkdir(folder, 0777) || chdir(folder);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int scratch_leave(void **state)
{
    (void)state;
    int failed = chdir("/") || nftw(root, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    root = NULL;
    arena_free(&texts);
    return failed;
}

void write_bytes(const char *path, const void *bytes, size_t count)
{
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));)
        mkdir(arena_text(&texts, path, (size_t)(slash - path)), 0777);
    FILE *file = fopen(path, "wb");
    if (!file) {
        fail_msg("cannot write %s", path);
        return;
    }
    size_t written = fwrite(bytes, 1, count, file);
    assert_int_equal(fclose(file), 0);
    assert_int_equal(written, count);
}

void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

const char *read_text(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) ? NULL : fopen(path, "rb");
    if (!file) {
        fail_msg("cannot read %s", path);
        return "";
    }
    char *text = arena_array(&texts, (size_t)status.st_size + 1, 1);
    size_t count = fread(text, 1, (size_t)status.st_size, file);
    fclose(file);
    assert_int_equal(count, status.st_size);
    return text;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

static void redirect(int descriptor, const char *path, int flags)
{
    int opened = open(path, flags | O_CLOEXEC, 0666);
    if (opened < 0 || dup2(opened, descriptor) < 0)
        _exit(NOT_STARTED);
}

pid_t program_start(struct launch launch)
{
    const char *argv[MAX_ARGUMENTS + 2] = {launch.program ? launch.program : PROGRAM_PATH};
    for (size_t i = 0; launch.arguments[i]; i++) {
        assert_true(i < MAX_ARGUMENTS);
        argv[i + 1] = launch.arguments[i];
    }
    const char *out = under_root("out"), *err = under_root("err");
    pid_t process = fork();
    assert_true(process >= 0);
    if (process > 0)
        return process;
    redirect(STDIN_FILENO, launch.input_path ? launch.input_path : "/dev/null", O_RDONLY);
    redirect(STDOUT_FILENO, out, O_WRONLY | O_CREAT | O_TRUNC);
    redirect(STDERR_FILENO, err, O_WRONLY | O_CREAT | O_TRUNC);
    if (launch.environment)
        putenv((char *)launch.environment);
    execvp(argv[0], (char *const *)argv);
    _exit(NOT_STARTED);
}

struct outcome program_wait(pid_t process)
{
    int status;
    assert_int_equal(waitpid(process, &status, 0), process);
    return (struct outcome){WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
                            read_text(under_root("out")), read_text(under_root("err"))};
}

struct outcome program_run(struct launch launch)
{
    return program_wait(program_start(launch));
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (strstr(text, part))
        return;
    print_error("expected \"%s\" in:\n%s\n", part, text);
    _fail(file, line);
}

void check_status(struct outcome outcome, int expected, const char *file, int line)
{
    if (outcome.status == expected)
        return;
    print_error("the status is %d; expected %d. It said:\n%s\n", outcome.status, expected,
                outcome.err);
    _fail(file, line);
}
