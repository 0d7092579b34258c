#ifndef DESCENDANTS_H
#define DESCENDANTS_H
#include "base.h"

typedef struct { double cpu_seconds, resident_mb; int runnable; } Usage;

double cpu_seconds(pid_t process);
Usage descendants_usage(pid_t server);
void kill_descendants(void);
#endif
