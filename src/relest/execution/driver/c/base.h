/* What all the driver's parts share. Each part calls only those before it:
   base, descendants, launch, scratch, driver. */
#ifndef BASE_H
#define BASE_H
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <time.h>

#include "wire.h"

typedef struct {
    char *top, *working_folder, *shim, *server, **server_arguments;
    uint32_t memory_mb, output_bytes, trace_bytes, wants_stderr, one_core;
} Batch;

extern Batch batch;

void fail(const char *action, const char *subject) __attribute__((noreturn));
void *resize(void *memory, size_t size);

static inline double clock_seconds(clockid_t clock) {
    struct timespec time = {0, 0};
    clock_gettime(clock, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}
#endif
