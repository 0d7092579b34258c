#ifndef LAUNCH_H
#define LAUNCH_H
#include "base.h"

/* wire.py has the same numbers. */
enum { EXITED, SIGNALLED, TIMED_OUT, FLOODED, NOT_STARTED };
enum { DIRECT, SERVED_ONCE, SERVED, REUSED };

typedef struct {
    double limit;
    uint32_t mode;
    char *executable, **arguments, **environment, *input;
    Text request; /* The last three again, as a server reads them. */
} Test;

typedef struct { char *bytes; size_t size, capacity; } Buffer;
typedef struct { uint32_t ending, status; double seconds; Buffer streams[2]; } Outcome;

void open_channels(void);
/* Returns 0 if the test must run again, and has then changed its mode. */
int run_test(Test *test, Outcome *outcome);
void end_processes(void);
void stay_on_core(int stay);
#endif
