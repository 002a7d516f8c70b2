/* The man page and the bash completion, from the table of commands and the schema. */
#pragma once

void print_man_page(void);
void print_completion(void);
