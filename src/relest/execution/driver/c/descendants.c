/* Measures and ends the processes that descend from the driver. */
#include "descendants.h"

#include <dirent.h>
#include <sys/wait.h>

typedef struct {
    pid_t id, parent;
    char state;
    long reaped_ticks, threads, resident_pages;
} Process;

static Process *processes;

static int read_process(int folder, const char *name, Process *process) {
    char line[1024];
    if (*name < '1' || *name > '9') return 0;
    snprintf(line, sizeof line, "%s/stat", name);
    int file = openat(folder, line, O_RDONLY | O_CLOEXEC);
    if (file < 0) return 0;
    ssize_t size = read(file, line, sizeof line - 1);
    close(file);
    line[size > 0 ? size : 0] = 0;
    char *fields = strrchr(line, ')');
    long user, system;
    if (!fields || sscanf(fields + 1, " %c %d %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %ld %ld %*s %*s %ld"
                                      " %*s %*s %*s %ld", &process->state, &process->parent, &user, &system,
                          &process->threads, &process->resident_pages) != 6)
        return 0;
    process->id = atoi(name);
    process->reaped_ticks = user + system;
    return 1;
}

/* Puts the descendants at the front of `processes` and returns their number. */
static size_t find_descendants(void) {
    static size_t capacity;
    size_t count = 0, members = 0;
    DIR *folder = opendir("/proc");
    if (!folder) return 0;
    for (struct dirent *entry; (entry = readdir(folder));) {
        if (count == capacity) processes = resize(processes, (capacity += 256) * sizeof *processes);
        count += read_process(dirfd(folder), entry->d_name, &processes[count]);
    }
    closedir(folder);
    for (size_t visited = 0; visited <= members; visited++) {
        pid_t parent = visited ? processes[visited - 1].id : getpid();
        for (size_t i = members; i < count; i++) {
            if (processes[i].parent != parent) continue;
            Process child = processes[i];
            processes[i] = processes[members];
            processes[members++] = child;
        }
    }
    return members;
}

/* Waiting for a core or for the disk is the machine's doing, not the test's. */
static int wants_to_run(const Process *process) { return process->state == 'R' || process->state == 'D'; }

static int has_runnable_thread(const Process *process) {
    if (wants_to_run(process) || process->threads < 2) return wants_to_run(process);
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", process->id);
    DIR *folder = opendir(path);
    if (!folder) return 1;
    int found = 0;
    Process thread;
    for (struct dirent *entry; !found && (entry = readdir(folder));)
        found = read_process(dirfd(folder), entry->d_name, &thread) && wants_to_run(&thread);
    closedir(folder);
    return found;
}

double cpu_seconds(pid_t process) {
    clockid_t clock;
    return clock_getcpuclockid(process, &clock) ? 0 : clock_seconds(clock);
}

/* The children that `server` has reaped are earlier tests, and do not count. */
Usage descendants_usage(pid_t server) {
    Usage usage = {0, 0, 0};
    for (size_t members = find_descendants(), i = 0; i < members; i++) {
        const Process *process = &processes[i];
        usage.cpu_seconds += cpu_seconds(process->id);
        if (process->id != server) usage.cpu_seconds += (double)process->reaped_ticks / sysconf(_SC_CLK_TCK);
        usage.resident_mb += process->resident_pages * (sysconf(_SC_PAGESIZE) / 1048576.0);
        usage.runnable = usage.runnable || has_runnable_thread(process);
    }
    return usage;
}

void kill_descendants(void) {
    for (pid_t reaped; (reaped = waitpid(-1, NULL, WNOHANG)) >= 0;) {
        if (reaped) continue;
        for (size_t members = find_descendants(), i = 0; i < members; i++) {
            /* Signalling a group also catches the children that are being forked just now. */
            kill(-processes[i].id, SIGKILL);
            kill(processes[i].id, SIGKILL);
        }
        nanosleep(&(struct timespec){0, 200000}, NULL);
    }
}
