/* Filters, events, and the relations between them that routing rests on. */
#ifndef FILTER_H
#define FILTER_H

#include "value.h"

enum { MAX_TERMS = 8 };

typedef enum {
    EQUAL, NOT_EQUAL, LESS, AT_MOST, GREATER, AT_LEAST, PREFIX, SUFFIX, CONTAINS, ANY, OPERATORS
} Operator;

/* A constraint on the attribute `name`. ANY has no value: it asks only that the attribute exists. */
typedef struct {
    Text name;
    Operator op;
    Value value;
} Term;

/* A conjunction. With no terms it matches every event. */
typedef struct {
    int count;
    Term terms[MAX_TERMS];
} Filter;

/* An event is a filter of equalities with distinct names, so both share one syntax and one encoding. */
typedef Filter Event;

/* These two return what is wrong, or NULL. */
const char *term_problem(const Term *term);
const char *event_problem(const Event *event);

bool filter_matches(const Filter *filter, const Event *event);
bool filter_identical(const Filter *left, const Filter *right);
/* True only if `general` matches every event that `specific` does. It may miss such a pair. */
bool filter_covers(const Filter *general, const Filter *specific);
/* False only if no event matches both. It may miss such a pair. */
bool filter_overlaps(const Filter *left, const Filter *right);

#endif
