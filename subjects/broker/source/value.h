/* The typed values that events carry and filters test. */
#ifndef VALUE_H
#define VALUE_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_TEXT = 40 };

typedef enum { INTEGER, REAL, BOOLEAN, STRING } Type;

/* Bytes, which may include NUL. */
typedef struct {
    int length;
    unsigned char bytes[MAX_TEXT];
} Text;

typedef struct {
    Type type;
    int32_t integer; /* A boolean is 0 or 1 here. */
    double real;     /* Always finite. */
    Text text;
} Value;

int text_compare(const Text *left, const Text *right);
bool text_starts_with(const Text *text, const Text *part);
bool text_ends_with(const Text *text, const Text *part);
bool text_contains(const Text *text, const Text *part);

/* Integers and reals compare with each other; any other type only with itself. */
bool value_comparable(const Value *left, const Value *right);
/* Negative, zero or positive, for comparable values. */
int value_compare(const Value *left, const Value *right);

#endif
