#include "src/cluster/tool.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

bool tool_is_on_path(const char *name)
{
    for (const char *next = getenv("PATH"); next;) {
        char path[PATH_MAX];
        int length = (int)strcspn(next, ":");
        snprintf(path, sizeof path, "%.*s%s%s", length, next, length ? "/" : "", name);
        if (access(path, X_OK) == 0)
            return true;
        next = next[length] ? next + length + 1 : NULL;
    }
    return false;
}

/* A user's settings for these two would hide jobs from us, or spare them. */
static char **plain_environment(struct arena *arena)
{
    size_t count = 0;
    while (environ[count])
        count++;
    char **kept = arena_array(arena, count + 1, sizeof *kept), **next = kept;
    for (size_t i = 0; kept && i < count; i++)
        if (strncmp(environ[i], "SQUEUE_", strlen("SQUEUE_")) != 0 &&
            strncmp(environ[i], "SCANCEL_", strlen("SCANCEL_")) != 0)
            *next++ = environ[i];
    return kept;
}

/* Returns 0 or an errno. */
static int run_to_end(const char *const *words, char **environment, int out, int messages,
                      int *status)
{
    posix_spawn_file_actions_t actions;
    pid_t process;
    int code = environment ? posix_spawn_file_actions_init(&actions) : ENOMEM;
    if (code)
        return code;
    code = posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
    if (!code)
        code = posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
    if (!code)
        code = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!code)
        code = posix_spawnp(&process, words[0], &actions, NULL, (char *const *)words, environment);
    posix_spawn_file_actions_destroy(&actions);
    while (!code && waitpid(process, status, 0) < 0)
        code = errno == EINTR ? 0 : errno;
    return code;
}

/* Without the blanks at its end. NULL on failure. */
static char *contents(struct arena *arena, int file)
{
    off_t length = lseek(file, 0, SEEK_END);
    char *text = length < 0 ? NULL : arena_array(arena, (size_t)length + 1, 1);
    if (!text || pread(file, text, (size_t)length, 0) != length)
        return NULL;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}

bool tool_run(struct arena *arena, const char *const *words, const char **output, struct error *err)
{
    int out = memfd_create("out", MFD_CLOEXEC), messages = memfd_create("messages", MFD_CLOEXEC);
    int status = 0;
    int code = out < 0 || messages < 0
                   ? errno
                   : run_to_end(words, plain_environment(arena), out, messages, &status);
    const char *said = contents(arena, messages);
    *output = contents(arena, out);
    if (out >= 0)
        close(out);
    if (messages >= 0)
        close(messages);
    if (code)
        return FAIL_MACHINE(err, "cannot run %s: %s", words[0], strerror(code));
    if (!said || !*output)
        return FAIL_MEMORY(err);
    if (WIFSIGNALED(status))
        return FAIL_MACHINE(err, "%s failed: %s", words[0], strsignal(WTERMSIG(status)));
    return WEXITSTATUS(status) == 0 ||
           FAIL_MACHINE(err, "%s refused: %.700s", words[0], *said ? said : "it gave no reason");
}
