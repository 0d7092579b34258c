/* Stands in a SIR object's source/ folder under two names, and tells what a shell would hide.

   Under the program's name it runs the program, and notes in the test's log that it started and whether
   a signal ended it. As .collect it prints the folder outputs/, and the log on standard error.
   surroundings.py lays these files out and reads the notes. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static char home[PATH_MAX], *own_name;

static char *joined(const char *folder, const char *name) {
    char *path;
    if (asprintf(&path, "%s/%s", folder, name) < 0) exit(1);
    return path;
}

static void note(const char *event, const char *detail) {
    int log = open(joined(home, ".log"), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0644);
    dprintf(log, "\n@relest %s %s\n", event, detail);
    close(log);
}

static int run_program(char **arguments) {
    char *program = joined(joined(home, ".program"), own_name), number[16];
    int status;
    note("started", "");
    pid_t child = fork();
    if (child <= 0) {
        if (!child) execv(program, arguments);
        note("failed", "the program cannot be started");
        _exit(127);
    }
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR) return 1;
    if (!WIFSIGNALED(status)) return WEXITSTATUS(status);
    snprintf(number, sizeof number, "%d", WTERMSIG(status));
    note("signal", number);
    return 128 + WTERMSIG(status);
}

static void print_file(const char *path, FILE *stream) {
    static char block[1 << 16];
    int file = open(path, O_RDONLY);
    for (ssize_t size; (size = read(file, block, sizeof block)) > 0;) fwrite(block, 1, size, stream);
    close(file);
}

static void print_others(const char *folder, const char *first) {
    struct dirent **entries;
    struct stat status;
    for (int count = scandir(folder, &entries, NULL, alphasort), i = 0; i < count; i++) {
        char *name = entries[i]->d_name, *path = joined(folder, name);
        if (!strcmp(name, ".") || !strcmp(name, "..") || lstat(path, &status)) continue;
        if (S_ISDIR(status.st_mode)) {
            print_others(path, first);
        } else if (strcmp(path, first) && !stat(path, &status) && S_ISREG(status.st_mode)) {
            printf("\n==> %s, %lld bytes <==\n", path, (long long)status.st_size);
            print_file(path, stdout);
        }
    }
}

/* The test's own output comes first and bare, so that a test that leaves nothing else reads as it ran. */
static int collect(const char *name) {
    char *first = joined("outputs", name);
    struct stat status;
    print_file(joined(home, ".log"), stderr);
    if (chdir(joined(home, ".."))) return 1;
    if (!stat(first, &status) && S_ISREG(status.st_mode)) print_file(first, stdout);
    else printf("==> %s is absent <==\n", first);
    print_others("outputs", first);
    return 0;
}

int main(int count, char **arguments) {
    if (readlink("/proc/self/exe", home, sizeof home - 1) < 0) return 1;
    own_name = strrchr(home, '/');
    *own_name++ = 0;
    return !strcmp(own_name, ".collect") && count == 2 ? collect(arguments[1]) : run_program(arguments);
}
