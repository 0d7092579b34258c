/* Runs the tests that arrive on standard input, and reports what each did on standard output.

   The first message describes the batch; each later one holds some tests. */
#include "descendants.h"
#include "launch.h"
#include "scratch.h"

#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/prctl.h>

static char *trace;

static char *read_message(void) {
    uint32_t size;
    if (!read_all(0, &size, sizeof size)) return NULL;
    char *message = resize(NULL, size);
    return read_all(0, message, size) ? message : NULL;
}

static char **take_list(char **cursor) {
    uint32_t count = take_word(cursor);
    char **strings = resize(NULL, (count + 1) * sizeof *strings);
    take_strings(cursor, strings, count);
    return strings;
}

static void open_trace(void) {
    int file = memfd_create("trace", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (file < 0 || ftruncate(file, batch.trace_bytes) || dup2(file, TRACE_FD) < 0) fail("create", "the trace");
    fcntl(file, F_ADD_SEALS, F_SEAL_SHRINK);
    trace = mmap(NULL, batch.trace_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (trace == MAP_FAILED) fail("map", "the trace");
}

static void clear_trace(void) {
    if (!trace) return;
    memset(trace, 0, batch.trace_bytes);
    lseek(TRACE_FD, 0, SEEK_SET);
}

static void read_batch(char *cursor) {
    batch.top = take_text(&cursor).bytes;
    batch.working_folder = take_text(&cursor).bytes;
    batch.shim = take_text(&cursor).bytes;
    batch.server = take_text(&cursor).bytes;
    batch.server_arguments = take_list(&cursor);
    batch.memory_mb = take_word(&cursor);
    batch.output_bytes = take_word(&cursor);
    batch.trace_bytes = take_word(&cursor);
    batch.wants_stderr = take_word(&cursor);
    batch.one_core = take_word(&cursor);
    load_scratch(&cursor);
}

/* Sends the length and the content, or a length that stands for "missing" or "not a plain file". */
static void report_file(const char *path) {
    struct stat status;
    uint32_t size = UINT32_MAX;
    char *content = NULL;
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file >= 0 && !fstat(file, &status)) {
        size = UINT32_MAX - 1;
        if (S_ISREG(status.st_mode) && status.st_size < INT32_MAX) {
            content = resize(NULL, status.st_size);
            if (read_all(file, content, status.st_size)) size = status.st_size;
        }
    }
    fwrite(&size, sizeof size, 1, stdout);
    if (size < UINT32_MAX - 1) fwrite(content, 1, size, stdout);
    if (file >= 0) close(file);
    free(content);
}

static void report(const Outcome *outcome) {
    uint32_t header[] = {outcome->ending, outcome->status, outcome->streams[0].size,
                         batch.wants_stderr ? outcome->streams[1].size : 0};
    fwrite(header, sizeof header, 1, stdout);
    fwrite(&outcome->seconds, sizeof outcome->seconds, 1, stdout);
    for (int i = 0; i < 2; i++)
        if (header[2 + i]) fwrite(outcome->streams[i].bytes, 1, header[2 + i], stdout);
    if (trace) fwrite(trace, 1, batch.trace_bytes, stdout);
}

static void run_next(char **cursor) {
    static Outcome outcome;
    Test test;
    test.limit = take_word(cursor) / 1e3;
    test.mode = take_word(cursor);
    test.executable = take_text(cursor).bytes;
    test.request.bytes = *cursor;
    test.arguments = take_list(cursor);
    test.environment = take_list(cursor);
    test.input = take_text(cursor).bytes;
    test.request.size = *cursor - test.request.bytes;
    /* A test that a shared process gives up starts again, from clean files. */
    for (char *files = *cursor;; *cursor = files, restore_scratch()) {
        for (uint32_t count = take_word(cursor), i = 0; i < count; i++) {
            char *path = take_text(cursor).bytes;
            add_test_file(path, take_text(cursor), i);
        }
        clear_trace();
        if (run_test(&test, &outcome)) break;
    }
    report(&outcome);
    for (uint32_t count = take_word(cursor); count; count--) report_file(take_text(cursor).bytes);
    restore_scratch();
    free(test.arguments);
    free(test.environment);
}

static void clean_up(void) {
    kill_descendants();
    if (batch.top) discard_scratch();
}

int main(void) {
    static char reports[1 << 16];
    setvbuf(stdout, reports, _IOFBF, sizeof reports);
    /* Orphans stay our descendants, whatever group or session they move to. */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    /* With fixed addresses a fault that reads stray memory does the same in every run. */
    personality(personality(0xffffffff) | ADDR_NO_RANDOMIZE);
    umask(022);
    atexit(clean_up);

    char *message = read_message();
    if (!message) return 0;
    read_batch(message);
    open_channels();
    if (batch.trace_bytes) open_trace();
    while ((message = read_message())) {
        char *cursor = message;
        double flushed = clock_seconds(CLOCK_MONOTONIC);
        if (batch.one_core) stay_on_core(1);
        for (uint32_t count = take_word(&cursor); count; count--) {
            run_next(&cursor);
            double now = clock_seconds(CLOCK_MONOTONIC);
            if (now - flushed > 0.02) fflush(stdout), flushed = now;
        }
        if (batch.one_core) stay_on_core(0);
        fflush(stdout);
        free(message);
    }
    return 0;
}
