/* The batch's description, and giving up. */
#include "base.h"

Batch batch;

/* The driver's exit handler ends the tests. */
void fail(const char *action, const char *subject) {
    fprintf(stderr, "cannot %s %s: %s\n", action, subject, strerror(errno));
    exit(1);
}

void *resize(void *memory, size_t size) {
    memory = realloc(memory, size ? size : 1);
    if (!memory) fail("allocate", "memory");
    return memory;
}
