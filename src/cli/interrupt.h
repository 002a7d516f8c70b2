/* Ctrl-C ends the program at once with STATUS_INTERRUPTED, but never leaves half a file. */
#pragma once

void interrupt_install(void);

/* Between these two, a first Ctrl-C waits. */
void interrupt_hold(void);
void interrupt_release(void);

/* Names a draft that Ctrl-C removes; NULL for none. */
void interrupt_removes(const char *path);

/* Lines that Ctrl-C adds to its message; NULL for none. */
void interrupt_advises(const char *lines);
