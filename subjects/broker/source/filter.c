#include "filter.h"

#include <stddef.h>

static bool is_upper_bound(Operator op)
{
    return op == LESS || op == AT_MOST;
}

static bool is_lower_bound(Operator op)
{
    return op == GREATER || op == AT_LEAST;
}

static bool is_pattern(Operator op)
{
    return op == PREFIX || op == SUFFIX || op == CONTAINS;
}

static bool same_name(const Term *left, const Term *right)
{
    return text_compare(&left->name, &right->name) == 0;
}

const char *term_problem(const Term *term)
{
    if (term->name.length == 0)
        return "an attribute needs a name";
    if (is_pattern(term->op) && term->value.type != STRING)
        return "a pattern needs a string";
    if (term->value.type == BOOLEAN && (is_upper_bound(term->op) || is_lower_bound(term->op)))
        return "booleans have no order";
    return NULL;
}

const char *event_problem(const Event *event)
{
    if (event->count == 0)
        return "an event needs an attribute";
    for (int i = 0; i < event->count; i++) {
        if (event->terms[i].op != EQUAL)
            return "an event holds only equalities";
        for (int earlier = 0; earlier < i; earlier++)
            if (same_name(&event->terms[earlier], &event->terms[i]))
                return "an attribute is repeated";
    }
    return NULL;
}

static bool admits(const Term *term, const Value *value)
{
    if (term->op == ANY)
        return true;
    if (!value_comparable(value, &term->value))
        return false;
    int order = value_compare(value, &term->value);
    switch (term->op) {
    case EQUAL:
        return order == 0;
    case NOT_EQUAL:
        return order != 0;
    case LESS:
        return order < 0;
    case AT_MOST:
        return order <= 0;
    case GREATER:
        return order > 0;
    case AT_LEAST:
        return order >= 0;
    case PREFIX:
        return text_starts_with(&value->text, &term->value.text);
    case SUFFIX:
        return text_ends_with(&value->text, &term->value.text);
    default:
        return text_contains(&value->text, &term->value.text);
    }
}

bool filter_matches(const Filter *filter, const Event *event)
{
    for (int i = 0; i < filter->count; i++) {
        const Term *term = &filter->terms[i];
        int found = 0;
        while (found < event->count && !same_name(term, &event->terms[found]))
            found++;
        if (found == event->count || !admits(term, &event->terms[found].value))
            return false;
    }
    return true;
}

static bool term_identical(const Term *left, const Term *right)
{
    if (!same_name(left, right) || left->op != right->op)
        return false;
    if (left->op == ANY)
        return true;
    return left->value.type == right->value.type && value_compare(&left->value, &right->value) == 0;
}

bool filter_identical(const Filter *left, const Filter *right)
{
    if (left->count != right->count)
        return false;
    for (int i = 0; i < left->count; i++)
        if (!term_identical(&left->terms[i], &right->terms[i]))
            return false;
    return true;
}

static bool term_covers(const Term *general, const Term *specific)
{
    if (!same_name(general, specific))
        return false;
    if (general->op == ANY)
        return true;
    if (specific->op == ANY || !value_comparable(&general->value, &specific->value))
        return false;
    if (specific->op == EQUAL)
        return admits(general, &specific->value);

    int order = value_compare(&specific->value, &general->value);
    /* No string sorts before its own prefix. */
    bool bounded_below = is_lower_bound(specific->op) || specific->op == PREFIX;
    switch (general->op) {
    case NOT_EQUAL:
        return !admits(specific, &general->value);
    case LESS:
        return is_upper_bound(specific->op) && (order < 0 || (order == 0 && specific->op == LESS));
    case AT_MOST:
        return is_upper_bound(specific->op) && order <= 0;
    case GREATER:
        return bounded_below && (order > 0 || (order == 0 && specific->op == GREATER));
    case AT_LEAST:
        return bounded_below && order >= 0;
    case PREFIX:
    case SUFFIX:
        return specific->op == general->op && admits(general, &specific->value);
    case CONTAINS:
        return is_pattern(specific->op) && admits(general, &specific->value);
    default:
        return false;
    }
}

bool filter_covers(const Filter *general, const Filter *specific)
{
    for (int i = 0; i < general->count; i++) {
        bool implied = false;
        for (int j = 0; j < specific->count; j++)
            if (term_covers(&general->terms[i], &specific->terms[j]))
                implied = true;
        if (!implied)
            return false;
    }
    return true;
}

/* Whether all that `low` admits lies below all that `high` admits. */
static bool lies_below(const Term *low, const Term *high)
{
    if (!is_upper_bound(low->op) || !is_lower_bound(high->op))
        return false;
    int order = value_compare(&low->value, &high->value);
    return order < 0 || (order == 0 && (low->op == LESS || high->op == GREATER));
}

static bool terms_conflict(const Term *left, const Term *right)
{
    if (!same_name(left, right) || left->op == ANY || right->op == ANY)
        return false;
    if (!value_comparable(&left->value, &right->value))
        return true;
    if (left->op == EQUAL)
        return !admits(right, &left->value);
    if (right->op == EQUAL)
        return !admits(left, &right->value);
    if (left->op == right->op && (left->op == PREFIX || left->op == SUFFIX))
        return !admits(left, &right->value) && !admits(right, &left->value);
    return lies_below(left, right) || lies_below(right, left);
}

bool filter_overlaps(const Filter *left, const Filter *right)
{
    for (int i = 0; i < left->count; i++)
        for (int j = 0; j < right->count; j++)
            if (terms_conflict(&left->terms[i], &right->terms[j]))
                return false;
    return true;
}
