/* Runs test after test in one process, which costs a fraction of a fork.

   A test's state is its registers, its memory and what the kernel keeps for it. The first two are put back from
   a snapshot. The third stays simple, because a seccomp filter lets through only calls that read files, print or
   move the heap's end. Any other call is stopped before it has an effect, and the driver starts that test afresh.

   The handler calls nothing in the C library, whose data a faulty test may have overwritten. */
#define _GNU_SOURCE
#include "reuse.h"
#include "wire.h"

#if CAN_REUSE
#include <fcntl.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stddef.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <ucontext.h>

#pragma GCC optimize("Os")

enum { PAGE = 4096, STACK_BYTES = 8 << 20, FRAME_BYTES = 32 << 10, MOST_REGIONS = 32, MOST_MAPPINGS = 16 };
enum { MOST_SAVED_BYTES = 2 << 20 }; /* Copying more takes as long as a fork. */
enum { TOO_MANY_FILES = 190, FIRST_SPARE_FD = 200 };
enum { CLOSE_RANGE = 436, TAKE_SNAPSHOT = 0x3fff };

static const int KEPT_FDS[] = {1, 2, REQUEST_FD, REPLY_FD, TRACE_FD};
#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

typedef struct { char *start; size_t size; } Region;

typedef struct {
    char handler_stack[FRAME_BYTES], saved_frame[FRAME_BYTES];
    char *frame;
    Region regions[MOST_REGIONS], mappings[MOST_MAPPINGS], blank_stack;
    int region_count, kept_count;
    long heap_end, microseconds;
    char saved[MOST_SAVED_BYTES];
} Snapshot;

/* Far from all else, so that the program's own addresses are those of a fork. */
#define SNAPSHOT ((Snapshot *)0x3a7c9e410000)

/* The filter knows our own calls by the address that follows this instruction. */
__attribute__((visibility("hidden"))) long own_call(long number, long, long, long, long, long, long);
__attribute__((visibility("hidden"))) extern const char after_own_call[];
__asm__(".pushsection .text\n"
        "own_call: mov %rdi, %rax; mov %rsi, %rdi; mov %rdx, %rsi; mov %rcx, %rdx\n"
        "mov %r8, %r10; mov %r9, %r8; mov 8(%rsp), %r9; syscall\n"
        "after_own_call: ret\n"
        ".popsection");

static __attribute__((noinline)) long call3(long number, long first, long second, long third) {
    return own_call(number, first, second, third, 0, 0, 0);
}
#define CALL(number, first, second, third) call3(number, (long)(first), (long)(second), (long)(third))

static __attribute__((noreturn)) void give_up(void) {
    for (;;) CALL(SYS_exit_group, 1, 0, 0);
}

static void copy(void *target, const void *source, size_t size) {
    __asm__ volatile("rep movsb" : "+D"(target), "+S"(source), "+c"(size) : : "memory");
}

static size_t frame_size(void) { return SNAPSHOT->handler_stack + FRAME_BYTES - SNAPSHOT->frame; }

static void take_snapshot(char *frame) {
    Snapshot *snapshot = SNAPSHOT;
    char *saved = snapshot->saved;
    snapshot->frame = frame;
    copy(snapshot->saved_frame, frame, frame_size());
    for (Region *region = snapshot->regions; region < snapshot->regions + snapshot->region_count; region++) {
        copy(saved, region->start, region->size);
        saved += region->size;
    }
}

/* The signal's frame holds every register, so returning through the first one puts them all back. */
static void restore_snapshot(char *frame) {
    Snapshot *snapshot = SNAPSHOT;
    char *saved = snapshot->saved;
    /* With so many files open, a test may have been given other descriptors than in a fork. */
    if (frame != snapshot->frame || CALL(SYS_fcntl, TOO_MANY_FILES, F_GETFD, 0) >= 0) give_up();
    CALL(CLOSE_RANGE, 3, FIRST_SPARE_FD - 1, 0);
    for (int i = 0; i < snapshot->kept_count; i++) CALL(SYS_dup2, FIRST_SPARE_FD + i, KEPT_FDS[i], 0);
    for (Region *mapping = snapshot->mappings; mapping < snapshot->mappings + MOST_MAPPINGS; mapping++) {
        if (mapping->size) CALL(SYS_munmap, mapping->start, mapping->size, 0);
        mapping->size = 0;
    }
    if (CALL(SYS_brk, snapshot->heap_end, 0, 0) != snapshot->heap_end) give_up();
    /* ENOMEM says only that the stack has not grown through all of this range. */
    long blanked = CALL(SYS_madvise, snapshot->blank_stack.start, snapshot->blank_stack.size, MADV_DONTNEED);
    if (blanked && blanked != -ENOMEM) give_up();
    for (Region *region = snapshot->regions; region < snapshot->regions + snapshot->region_count; region++) {
        copy(region->start, saved, region->size);
        saved += region->size;
    }
    copy(frame, snapshot->saved_frame, frame_size());
}

static long microseconds_since_last(void) {
    struct timespec now;
    long before = SNAPSHOT->microseconds;
    CALL(SYS_clock_gettime, CLOCK_THREAD_CPUTIME_ID, &now, 0);
    SNAPSHOT->microseconds = now.tv_sec * 1000000 + now.tv_nsec / 1000;
    return SNAPSHOT->microseconds - before;
}

static Region *find_mapping(char *start, size_t size) {
    for (Region *mapping = SNAPSHOT->mappings; mapping < SNAPSHOT->mappings + MOST_MAPPINGS; mapping++)
        if (mapping->size == size && (!size || mapping->start == start)) return mapping;
    give_up();
}

/* Large blocks from malloc, and the trace of a build with probes. */
static long map_for_test(const greg_t *registers) {
    long size = registers[REG_RSI], flags = registers[REG_R10], file = (int)registers[REG_R8];
    if (registers[REG_RDI] || !(flags == (MAP_PRIVATE | MAP_ANONYMOUS) || (flags == MAP_SHARED && file == TRACE_FD)))
        give_up();
    Region *mapping = find_mapping(NULL, 0);
    long start = own_call(SYS_mmap, 0, size, registers[REG_RDX], flags, file, registers[REG_R9]);
    if (start < 0) give_up();
    *mapping = (Region){(char *)start, size};
    return start;
}

static void on_stopped_call(int signal, siginfo_t *call, void *frame) {
    greg_t *registers = ((ucontext_t *)frame)->uc_mcontext.gregs;
    long first = registers[REG_RDI], second = registers[REG_RSI];
    (void)signal;
    if (call->si_arch != AUDIT_ARCH_X86_64) give_up();
    if (call->si_syscall == SYS_exit_group) {
        restore_snapshot(frame);
        Reply reply = {(first & 0xff) << 8, microseconds_since_last(), 0};
        if (CALL(SYS_write, REPLY_FD, &reply, sizeof reply) != sizeof reply) give_up();
    } else if (call->si_syscall == SYS_mmap) {
        registers[REG_RAX] = map_for_test(registers);
    } else if (call->si_syscall == SYS_munmap && second) {
        find_mapping((char *)first, second)->size = 0;
        registers[REG_RAX] = CALL(SYS_munmap, first, second, 0);
    } else if (call->si_syscall == TAKE_SNAPSHOT && !SNAPSHOT->frame) {
        take_snapshot(frame);
        microseconds_since_last();
    } else {
        give_up();
    }
}

static char *take_address(char **cursor) {
    uintptr_t address = 0;
    for (char digit; (digit = *(*cursor)++) >= '0';) address = 16 * address + digit - (digit > '9' ? 'a' - 10 : '0');
    return (char *)address;
}

/* Lists all that a test can write to. Most of the stack is blank, and is wiped instead of saved. */
static int find_regions(void) {
    Snapshot *snapshot = SNAPSHOT;
    char *text = snapshot->saved, *end = text, *on_stack = __builtin_frame_address(0);
    long file = CALL(SYS_open, "/proc/self/maps", O_RDONLY, 0), count;
    while ((count = CALL(SYS_read, file, end, text + MOST_SAVED_BYTES - end)) > 0) end += count;
    CALL(SYS_close, file, 0, 0);
    size_t total = 0;
    while (text < end) {
        char *start = take_address(&text), *stop = take_address(&text);
        if (text[1] == 'w' && start != (char *)snapshot) {
            if (text[3] != 'p' || snapshot->region_count == MOST_REGIONS) return 0;
            if (start <= on_stack && on_stack < stop) {
                while (!*(volatile long *)start) start += sizeof(long);
                /* A page more, for the frames of the calls that follow. */
                start = (char *)((uintptr_t)start & -PAGE) - PAGE;
                snapshot->blank_stack = (Region){stop - STACK_BYTES, start - (stop - STACK_BYTES)};
            }
            snapshot->regions[snapshot->region_count++] = (Region){start, stop - start};
            total += stop - start;
        }
        while (text < end && *text++ != '\n') continue;
    }
    return !count && snapshot->blank_stack.size && total <= MOST_SAVED_BYTES;
}

#define LOAD(field, offset) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field) + (offset))
#define SKIP(test, value, if_true, if_false) BPF_JUMP(BPF_JMP | (test) | BPF_K, value, if_true, if_false)
#define ALLOW BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)
#define STOP BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP)
#define ALLOW_CALL(number) SKIP(BPF_JEQ, number, 0, 1), ALLOW
#define READING_FLAGS (O_CLOEXEC | O_NOCTTY | O_NOFOLLOW | O_NONBLOCK | O_DIRECTORY)

enum { OWN_CALL_LOW = 4, OWN_CALL_HIGH = 6 };
static const struct sock_filter FILTER[] = {
    LOAD(arch, 0), SKIP(BPF_JEQ, AUDIT_ARCH_X86_64, 1, 0), STOP,
    LOAD(instruction_pointer, 0), [OWN_CALL_LOW] = SKIP(BPF_JEQ, 0, 0, 3),
    LOAD(instruction_pointer, 4), [OWN_CALL_HIGH] = SKIP(BPF_JEQ, 0, 0, 1), ALLOW,

    LOAD(nr, 0),
    ALLOW_CALL(SYS_brk), ALLOW_CALL(SYS_rt_sigreturn), ALLOW_CALL(SYS_getrandom), ALLOW_CALL(SYS_access),
    SKIP(BPF_JEQ, SYS_openat, 0, 4), LOAD(args[2], 0), SKIP(BPF_JSET, ~READING_FLAGS, 0, 1), STOP, ALLOW,

    /* The calls whose first argument is a descriptor. Of the ioctls, only that of isatty. */
    SKIP(BPF_JEQ, SYS_read, 10, 0), SKIP(BPF_JEQ, SYS_write, 9, 0), SKIP(BPF_JEQ, SYS_close, 8, 0),
    SKIP(BPF_JEQ, SYS_lseek, 7, 0), SKIP(BPF_JEQ, SYS_fstat, 6, 0), SKIP(BPF_JEQ, SYS_newfstatat, 5, 0),
    SKIP(BPF_JEQ, SYS_writev, 4, 0),
    SKIP(BPF_JEQ, SYS_ioctl, 0, 2), LOAD(args[1], 0), SKIP(BPF_JEQ, TCGETS, 1, 0), STOP,
    LOAD(args[0], 0), ALLOW_CALL(AT_FDCWD),
    SKIP(BPF_JEQ, TOO_MANY_FILES, 2, 0), SKIP(BPF_JGE, FIRST_SPARE_FD, 1, 0), ALLOW, STOP,
};

static int install_filter(void) {
    struct sock_filter *steps = (struct sock_filter *)SNAPSHOT->saved;
    struct sock_fprog filter = {COUNT(FILTER), steps};
    stack_t stack = {SNAPSHOT->handler_stack, 0, FRAME_BYTES};
    struct sigaction action = {.sa_sigaction = on_stopped_call, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    copy(steps, FILTER, sizeof FILTER);
    steps[OWN_CALL_LOW].k = (uintptr_t)after_own_call;
    steps[OWN_CALL_HIGH].k = (uintptr_t)after_own_call >> 32;
    return !CALL(SYS_sigaltstack, &stack, 0, 0) && !sigaction(SIGSYS, &action, NULL) &&
           !CALL(SYS_prctl, PR_SET_NO_NEW_PRIVS, 1, 0) &&
           !CALL(SYS_prctl, PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

static int set_up(void) {
    Snapshot *snapshot = SNAPSHOT;
    /* Shared memory does not count towards the test's limit. */
    if (own_call(SYS_mmap, (long)snapshot, sizeof *snapshot, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
                 0) != (long)snapshot || CALL(CLOSE_RANGE, FIRST_SPARE_FD, FIRST_SPARE_FD, 0))
        return 0;
    for (int i = 0; i < COUNT(KEPT_FDS) && CALL(SYS_dup2, KEPT_FDS[i], FIRST_SPARE_FD + i, 0) >= 0; i++)
        snapshot->kept_count++;
    snapshot->heap_end = CALL(SYS_brk, 0, 0, 0);
    /* Only the trace may be missing. */
    return snapshot->kept_count >= COUNT(KEPT_FDS) - 1 && find_regions() && install_filter();
}

void reuse_process(void) {
    long number = TAKE_SNAPSHOT;
    if (!set_up()) give_up();
    __asm__ volatile("syscall" : "+a"(number) : : "rcx", "r11", "memory");
}
#else
void reuse_process(void) { _exit(1); }
#endif
