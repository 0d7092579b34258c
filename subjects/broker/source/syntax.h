/* Filters and events as text: {price < 12.5, symbol prefix "AC", open = true, volume any} */
#ifndef SYNTAX_H
#define SYNTAX_H

#include "filter.h"

/* Keeps the first error, so a caller may read a whole command and then check once. */
typedef struct {
    const char *next;
    const char *error;
} Scanner;

void scan_fail(Scanner *scanner, const char *error);
void scan_blanks(Scanner *scanner);
/* Consumes the token if it comes next. */
bool scan_accept(Scanner *scanner, const char *token);
/* A number from 0 to limit - 1. */
int scan_index(Scanner *scanner, int limit);
void scan_filter(Scanner *scanner, Filter *filter);
void scan_event(Scanner *scanner, Event *event);
/* Returns -1, and consumes nothing, unless two hexadecimal digits come next. */
int scan_hex_byte(Scanner *scanner);
/* True if the text is used up and held no error. */
bool scan_end(Scanner *scanner);

void print_filter(const Filter *filter);

#endif
