/* Linked into a build made with -fsanitize-coverage=trace-pc. It sets a bit in the runner's trace file
 * for each basic block that runs. A block is known by its offset, which address randomisation leaves alone.
 */
#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/stat.h>

#define TRACE_DESCRIPTOR 198
/* No call instruction is shorter, so no two blocks share a bit. */
#define CODE_BYTES_PER_BIT 4

/* Every linker defines these two; only GNU's define __etext. */
extern const char __executable_start[], _etext[];

static unsigned char *trace;
static size_t trace_bits;
static int looked_for_trace;

static void map_trace(void)
{
    int saved_errno = errno;
    struct stat status;

    looked_for_trace = 1;
    if (fstat(TRACE_DESCRIPTOR, &status) == 0 && status.st_size > 0) {
        void *mapped = mmap(NULL, status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, TRACE_DESCRIPTOR, 0);
        if (mapped != MAP_FAILED) {
            trace_bits = 8 * (size_t)status.st_size;
            trace = mapped;
        }
    }
    errno = saved_errno;
}

/* Weak, because a build may pass its flags, and so this object, to the linker twice. */
__attribute__((weak)) void __sanitizer_cov_trace_pc(void)
{
    uintptr_t caller = (uintptr_t)__builtin_return_address(0);
    size_t bit;
    unsigned char mask;

    if (!looked_for_trace)
        map_trace();
    /* A shared library's offset from the program changes from run to run. */
    if (!trace || caller < (uintptr_t)__executable_start || caller > (uintptr_t)_etext)
        return;
    bit = (caller - (uintptr_t)__executable_start) / CODE_BYTES_PER_BIT;
    /* A division for every block would take longer than all the rest. */
    if (bit >= trace_bits)
        bit %= trace_bits;
    mask = (unsigned char)(1u << bit % 8);
    /* Atomic, because the program's children and threads share the file. */
    if (!(trace[bit / 8] & mask))
        __atomic_fetch_or(&trace[bit / 8], mask, __ATOMIC_RELAXED);
}
