#include "src/cli/interrupt.h"

#include "src/cli/command.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

static atomic_bool is_held, was_pressed;
static const char *_Atomic draft_path, *_Atomic advice_text;

static void leave(void)
{
    static const char message[] = "\nbanshee-dse: interrupted\n";
    const char *draft = draft_path;
    if (draft)
        unlink(draft);
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    const char *advice = advice_text;
    if (advice && written >= 0)
        written = write(STDERR_FILENO, advice, strlen(advice));
    (void)written;
    _exit(STATUS_INTERRUPTED);
}

static void on_interrupt(int number)
{
    (void)number;
    if (atomic_exchange(&was_pressed, true) || !is_held)
        leave();
}

void interrupt_install(void)
{
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESTART},
              NULL);
    signal(SIGXFSZ, SIG_IGN); /* The write then fails, and is reported like a full disk. */
}

void interrupt_hold(void)
{
    is_held = true;
}

void interrupt_release(void)
{
    is_held = false;
    if (was_pressed)
        leave();
}

void interrupt_advises(const char *lines)
{
    advice_text = lines;
}

void interrupt_removes(const char *path)
{
    draft_path = path;
}
