#ifndef SCRATCH_H
#define SCRATCH_H
#include "base.h"

/* wire.py has the same numbers. */
enum { FOLDER, PLAIN_FILE, EXECUTABLE_FILE, LINK };

void load_scratch(char **cursor);
void add_test_file(char *path, Text content, uint32_t position);
void restore_scratch(void);
void discard_scratch(void);
#endif
