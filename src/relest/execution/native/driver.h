/* What the driver's parts share. */
#ifndef DRIVER_H
#define DRIVER_H
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <time.h>

#include "wire.h"

/* wire.py has the same numbers. */
enum { EXITED, SIGNALLED, TIMED_OUT, FLOODED, NOT_STARTED };
enum { DIRECT, SERVED_ONCE, SERVED };
enum { FOLDER, PLAIN_FILE, EXECUTABLE_FILE, LINK };

typedef struct {
    char *top, *working_folder, *shim, *server, **server_arguments;
    uint32_t memory_mb, output_bytes, trace_bytes, wants_stderr, one_core;
} Batch;

typedef struct {
    double limit;
    uint32_t mode;
    char *executable, **arguments, **environment, *input;
    Text request; /* The last three again, as a server reads them. */
} Test;

typedef struct { char *bytes; size_t size, capacity; } Buffer;
typedef struct { uint32_t ending, status; double seconds; Buffer streams[2]; } Outcome;
typedef struct { double cpu_seconds, resident_mb; int runnable; } Usage;

extern Batch batch;

/* driver.c */
void fail(const char *action, const char *subject) __attribute__((noreturn));
void *resize(void *memory, size_t size);

/* launch.c */
void open_channels(void);
void run_test(const Test *test, Outcome *outcome);
void end_processes(void);
void stay_on_core(int stay);

/* family.c: every process that descends from the driver */
double cpu_seconds(pid_t process);
Usage family_usage(pid_t server);
void kill_family(void);

/* scratch.c */
void load_scratch(char **cursor);
void add_test_file(char *path, Text content, uint32_t position);
void restore_scratch(void);
void remove_tree(const char *path);

static inline double clock_seconds(clockid_t clock) {
    struct timespec time = {0, 0};
    clock_gettime(clock, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}
#endif
