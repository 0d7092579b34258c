/* The messages between wire.py, the driver and a server: 32-bit words in the machine's order,
   strings as a length, the bytes and a NUL, and lists as a count and the items. */
#ifndef WIRE_H
#define WIRE_H
#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

enum { REQUEST_FD = 195, REPLY_FD = 196, SHIM_FD = 197, TRACE_FD = 198 };

/* The first word that a server reads. */
enum { SERVE_ALL, SERVE_ONCE, SERVE_IN_ONE_PROCESS };

typedef struct { char *bytes; uint32_t size; } Text;

/* What a server says once when it is ready, and then after each test. */
typedef struct { uint32_t wait_status, cpu_microseconds, must_restart; } Reply;

static inline uint32_t take_word(char **cursor) {
    uint32_t word;
    memcpy(&word, *cursor, sizeof word);
    *cursor += sizeof word;
    return word;
}

static inline Text take_text(char **cursor) {
    uint32_t size = take_word(cursor);
    Text text = {*cursor, size};
    *cursor += size + 1;
    return text;
}

static inline void take_strings(char **cursor, char **strings, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) strings[i] = take_text(cursor).bytes;
    strings[count] = NULL;
}

static inline int read_all(int fd, void *target, size_t size) {
    for (char *at = target; size;) {
        ssize_t count = read(fd, at, size);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) return 0;
        at += count, size -= count;
    }
    return 1;
}

static inline int write_all(int fd, const void *source, size_t size) {
    for (const char *at = source; size;) {
        ssize_t count = write(fd, at, size);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) return 0;
        at += count, size -= count;
    }
    return 1;
}
#endif
