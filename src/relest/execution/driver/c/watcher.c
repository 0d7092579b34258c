/* Preloaded into a test's processes, it lists the files that they read, run or link, a path a line. */
#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <link.h>
#include <linux/fcntl.h> /* The flags without the C library's declarations of what is defined here. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MOST_BYTES = 1 << 20 };

static char list[PATH_MAX];

static void note_link(const char *link) {
    char path[PATH_MAX];
    struct rlimit size;
    int error = errno;
    ssize_t length = *list ? readlink(link, path, sizeof path - 1) : 0;
    int fd = length > 0 ? syscall(SYS_openat, AT_FDCWD, list, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600) : -1;
    if (fd >= 0) {
        /* Writing past the limit on files would end the test. */
        rlim_t end = lseek(fd, 0, SEEK_END) + 2 * PATH_MAX;
        path[length++] = '\n';
        if (end < MOST_BYTES && !getrlimit(RLIMIT_FSIZE, &size) && end < size.rlim_cur)
            syscall(SYS_write, fd, path, length);
        close(fd);
    }
    errno = error;
}

static int noted(int fd, int flags) {
    char link[32];
    if (fd < 0 || (flags & O_ACCMODE) != O_RDONLY || (flags & O_DIRECTORY)) return fd;
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    note_link(link);
    return fd;
}

static int note_library(struct dl_phdr_info *library, size_t size, void *unused) {
    (void)size, (void)unused;
    int fd = noted(syscall(SYS_openat, AT_FDCWD, library->dlpi_name, O_RDONLY | O_CLOEXEC), O_RDONLY);
    if (fd >= 0) close(fd);
    return 0;
}

/* The dynamic linker opens libraries by itself, so they are listed at both ends of the process. */
__attribute__((destructor)) static void note_libraries(void) {
    int error = errno;
    dl_iterate_phdr(note_library, NULL);
    errno = error;
}

__attribute__((constructor)) static void begin(void) {
    const char *folder = getenv("experiment_root");
    if (folder) snprintf(list, sizeof list, "%s/.opened", folder);
    note_link("/proc/self/exe");
    note_libraries();
}

#define WATCH_OPEN(name, parameters, ...)                                                       \
    int name parameters {                                                                       \
        va_list rest;                                                                           \
        va_start(rest, flags);                                                                  \
        int mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, int) : 0; \
        va_end(rest);                                                                           \
        int(*real) parameters = dlsym(RTLD_NEXT, #name);                                        \
        return noted(real(__VA_ARGS__, flags, mode), flags);                                    \
    }
WATCH_OPEN(open, (const char *path, int flags, ...), path)
WATCH_OPEN(open64, (const char *path, int flags, ...), path)
WATCH_OPEN(openat, (int folder, const char *path, int flags, ...), folder, path)
WATCH_OPEN(openat64, (int folder, const char *path, int flags, ...), folder, path)

/* What a program that was built with _FORTIFY_SOURCE calls. */
int __open_2(const char *path, int flags) { return open(path, flags); }
int __open64_2(const char *path, int flags) { return open64(path, flags); }

#define WATCH_FOPEN(name)                                                    \
    FILE *name(const char *path, const char *mode) {                         \
        FILE *(*real)(const char *, const char *) = dlsym(RTLD_NEXT, #name); \
        FILE *file = real(path, mode);                                       \
        if (file && *mode == 'r') noted(fileno(file), O_RDONLY);             \
        return file;                                                         \
    }
WATCH_FOPEN(fopen)
#ifdef __GLIBC__
WATCH_FOPEN(fopen64)
#endif
