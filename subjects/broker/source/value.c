#include "value.h"

#include <string.h>

int text_compare(const Text *left, const Text *right)
{
    int shared = left->length < right->length ? left->length : right->length;
    int order = memcmp(left->bytes, right->bytes, (size_t)shared);
    if (order == 0)
        order = left->length - right->length;
    return order;
}

static bool occurs_at(const Text *text, const Text *part, int start)
{
    if (start < 0 || start + part->length > text->length)
        return false;
    return memcmp(text->bytes + start, part->bytes, (size_t)part->length) == 0;
}

bool text_starts_with(const Text *text, const Text *part)
{
    return occurs_at(text, part, 0);
}

bool text_ends_with(const Text *text, const Text *part)
{
    return occurs_at(text, part, text->length - part->length);
}

bool text_contains(const Text *text, const Text *part)
{
    for (int start = 0; start + part->length <= text->length; start++)
        if (occurs_at(text, part, start))
            return true;
    return false;
}

static bool is_number(const Value *value)
{
    return value->type == INTEGER || value->type == REAL;
}

/* Exact: a double holds every 32-bit integer. */
static double as_real(const Value *value)
{
    return value->type == REAL ? value->real : value->integer;
}

bool value_comparable(const Value *left, const Value *right)
{
    return left->type == right->type || (is_number(left) && is_number(right));
}

int value_compare(const Value *left, const Value *right)
{
    if (left->type == STRING)
        return text_compare(&left->text, &right->text);
    return (as_real(left) > as_real(right)) - (as_real(left) < as_real(right));
}
