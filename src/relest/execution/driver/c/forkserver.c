/* Preloaded into a program, stops it just before its constructors and main, and forks it there
   for each test. That saves the exec and the dynamic linking.

   Told to serve once, it does not fork but starts main in just the same way, so that a fault which
   reads an unset variable finds the same bytes as in a fork. So it does for each test in a reused
   process (reuse.c). */
#define _GNU_SOURCE
#include <alloca.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "reuse.h"
#include "wire.h"

typedef int Start(void *main, int argc, char **argv, void *init, void *fini, void *rtld_fini, void *stack_end);

static struct { Start *start; void *main, *init, *fini, *rtld_fini, *stack_end; } program;

/* Any other library's constructor has run by now, and may have read the clock or started a thread. */
static int is_unknown_library(struct dl_phdr_info *library, size_t size, void *unused) {
    static const char *const known[] = {"linux-", "ld-", "ld64.", "libc.so", "libm.so", "libdl.so", "librt.so",
                                        "libpthread.so", "libgcc_s.so", "libstdc++.so", "197"};
    const char *slash = strrchr(library->dlpi_name, '/'), *name = slash ? slash + 1 : library->dlpi_name;
    (void)size, (void)unused;
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (!strncmp(name, known[i], strlen(known[i]))) return 0;
    return *name != 0;
}

/* Returns in each child. */
static void serve(void) {
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    for (;;) {
        pid_t test = fork();
        if (!test) break;
        int status;
        struct rusage usage;
        if (test < 0 || wait4(test, &status, 0, &usage) < 0) _exit(1);
        Reply reply = {status,
                       (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1000000 + usage.ru_utime.tv_usec +
                           usage.ru_stime.tv_usec,
                       waitpid(-1, NULL, WNOHANG) >= 0};
        write_all(REPLY_FD, &reply, sizeof reply);
        while (reply.must_restart) pause(); /* The driver ends the strays, and this server with them. */
    }
    setpgid(0, 0);
}

static __attribute__((noinline)) void start_test(void) {
    uint32_t size;
    if (!read_all(REQUEST_FD, &size, sizeof size)) _exit(1);
    char *cursor = alloca(size);
    if (!read_all(REQUEST_FD, cursor, size)) _exit(1);
    close(REQUEST_FD), close(REPLY_FD);

    /* As the kernel has it, the environment follows the arguments. */
    char *ahead = cursor;
    uint32_t count = take_word(&ahead);
    for (uint32_t i = 0; i < count; i++) take_text(&ahead);
    char **arguments = alloca((count + take_word(&ahead) + 2) * sizeof *arguments);
    take_strings(&cursor, arguments, take_word(&cursor));
    environ = arguments + count + 1;
    take_strings(&cursor, environ, take_word(&cursor));
    close(0);
    if (open(take_text(&cursor).bytes, O_RDONLY) != 0) _exit(2);
    errno = 0;
    program.start(program.main, count, arguments, program.init, program.fini, program.rtld_fini, program.stack_end);
}

int __libc_start_main(void *main, int argc, char **argv, void *init, void *fini, void *rtld_fini, void *stack_end) {
    (void)argc, (void)argv;
    program.start = (Start *)dlsym(RTLD_NEXT, "__libc_start_main");
    program.main = main, program.init = init, program.fini = fini;
    program.rtld_fini = rtld_fini, program.stack_end = stack_end;
    uint32_t manner;
    if (!program.start || dl_iterate_phdr(is_unknown_library, NULL) || !read_all(REQUEST_FD, &manner, sizeof manner))
        _exit(1);
    close(SHIM_FD);
#ifdef __x86_64__
    /* Old copies of the stack protector's random word are among the bytes that a fault may read. */
    __asm__ volatile("movq %0, %%fs:0x28" : : "r"(0x5bd1e9955bd1e900ULL));
#endif
    Reply ready = {0, 0, 0};
    write_all(REPLY_FD, &ready, sizeof ready);
    if (manner == SERVE_ALL) serve();
    if (manner == SERVE_IN_ONE_PROCESS) reuse_process();

    /* Go down to a round address, below all that the dynamic linker has left on the stack. */
    uintptr_t here = (uintptr_t)&manner, untouched = (here - (128 << 10)) & ~(uintptr_t)((256 << 10) - 1);
    char *gap = alloca(here - untouched);
    __asm__ volatile("" : : "r"(gap) : "memory");
    start_test();
    _exit(1);
}
