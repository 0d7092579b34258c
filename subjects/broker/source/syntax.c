#include "syntax.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const operator_names[OPERATORS] = {
    "=", "!=", "<", "<=", ">", ">=", "prefix", "suffix", "contains", "any",
};

void scan_fail(Scanner *scanner, const char *error)
{
    if (scanner->error == NULL)
        scanner->error = error;
}

static int peek(const Scanner *scanner)
{
    return (unsigned char)*scanner->next;
}

void scan_blanks(Scanner *scanner)
{
    while (peek(scanner) == ' ' || peek(scanner) == '\t')
        scanner->next++;
}

static bool is_name_character(int character)
{
    return isalnum(character) || character == '_' || character == '.';
}

bool scan_accept(Scanner *scanner, const char *token)
{
    size_t length = strlen(token);
    scan_blanks(scanner);
    if (strncmp(scanner->next, token, length) != 0)
        return false;
    if (isalpha((unsigned char)token[0]) && is_name_character((unsigned char)scanner->next[length]))
        return false;
    scanner->next += length;
    return true;
}

int scan_index(Scanner *scanner, int limit)
{
    char *end;
    long index = strtol(scanner->next, &end, 10);
    if (end == scanner->next || index < 0 || index >= limit) {
        scan_fail(scanner, "no such broker or client");
        return 0;
    }
    scanner->next = end;
    return (int)index;
}

int scan_hex_byte(Scanner *scanner)
{
    if (!isxdigit(peek(scanner)) || !isxdigit((unsigned char)scanner->next[1]))
        return -1;
    char digits[] = {scanner->next[0], scanner->next[1], '\0'};
    scanner->next += 2;
    return (int)strtol(digits, NULL, 16);
}

static void append(Scanner *scanner, Text *text, int byte)
{
    if (text->length == MAX_TEXT)
        scan_fail(scanner, "the text is too long");
    else
        text->bytes[text->length++] = (unsigned char)byte;
}

static int scan_escape(Scanner *scanner)
{
    int letter = peek(scanner);
    int byte = -1;
    if (letter != '\0')
        scanner->next++;
    if (letter == '"' || letter == '\\')
        byte = letter;
    else if (letter == 'n')
        byte = '\n';
    else if (letter == 'x')
        byte = scan_hex_byte(scanner);
    if (byte < 0)
        scan_fail(scanner, "unknown escape");
    return byte;
}

/* From after the opening quote. */
static void scan_string(Scanner *scanner, Text *text)
{
    while (peek(scanner) != '"') {
        int byte = peek(scanner);
        if (byte == '\0') {
            scan_fail(scanner, "the string is not closed");
            return;
        }
        scanner->next++;
        if (byte == '\\')
            byte = scan_escape(scanner);
        append(scanner, text, byte);
    }
    scanner->next++;
}

static void scan_number(Scanner *scanner, Value *value)
{
    char *end;
    double number = strtod(scanner->next, &end);
    size_t length = (size_t)(end - scanner->next);
    /* strtod also takes hexadecimal, "inf" and "nan". */
    if (length == 0 || strspn(scanner->next, "+-0123456789.eE") < length) {
        scan_fail(scanner, "expected a value");
        return;
    }
    if (strspn(scanner->next, "+-0123456789") < length) {
        value->type = REAL;
        value->real = number;
        if (!isfinite(number))
            scan_fail(scanner, "the real is out of range");
    } else if (number < INT32_MIN || number > INT32_MAX) {
        scan_fail(scanner, "the integer is out of range");
    } else {
        value->type = INTEGER;
        value->integer = (int32_t)number;
    }
    scanner->next = end;
}

static void scan_value(Scanner *scanner, Value *value)
{
    if (scan_accept(scanner, "\"")) {
        value->type = STRING;
        scan_string(scanner, &value->text);
    } else if (scan_accept(scanner, "true")) {
        value->type = BOOLEAN;
        value->integer = 1;
    } else if (scan_accept(scanner, "false")) {
        value->type = BOOLEAN;
    } else {
        scan_number(scanner, value);
    }
}

static Operator scan_operator(Scanner *scanner)
{
    /* Backwards, so that "<=" is tried before "<". */
    for (int op = OPERATORS - 1; op >= 0; op--)
        if (scan_accept(scanner, operator_names[op]))
            return (Operator)op;
    scan_fail(scanner, "expected an operator");
    return ANY;
}

static void scan_term(Scanner *scanner, Term *term)
{
    scan_blanks(scanner);
    while (is_name_character(peek(scanner)))
        append(scanner, &term->name, *scanner->next++);
    term->op = scan_operator(scanner);
    if (term->op != ANY)
        scan_value(scanner, &term->value);
    scan_fail(scanner, term_problem(term));
}

void scan_filter(Scanner *scanner, Filter *filter)
{
    memset(filter, 0, sizeof *filter);
    if (!scan_accept(scanner, "{"))
        scan_fail(scanner, "expected {");
    if (scan_accept(scanner, "}"))
        return;
    do {
        if (filter->count == MAX_TERMS)
            scan_fail(scanner, "too many terms");
        else
            scan_term(scanner, &filter->terms[filter->count++]);
    } while (scanner->error == NULL && scan_accept(scanner, ","));
    if (!scan_accept(scanner, "}"))
        scan_fail(scanner, "expected }");
}

void scan_event(Scanner *scanner, Event *event)
{
    scan_filter(scanner, event);
    scan_fail(scanner, event_problem(event));
}

bool scan_end(Scanner *scanner)
{
    scan_blanks(scanner);
    if (peek(scanner) != '\0')
        scan_fail(scanner, "text after the command");
    return scanner->error == NULL;
}

static void print_text(const Text *text)
{
    for (int i = 0; i < text->length; i++) {
        int byte = text->bytes[i];
        if (byte == '"' || byte == '\\')
            printf("\\%c", byte);
        else if (byte == '\n')
            printf("\\n");
        else if (byte < ' ' || byte > '~')
            printf("\\x%02x", (unsigned)byte);
        else
            putchar(byte);
    }
}

/* So that it reads back as the same real, and never as an integer. */
static void print_real(double real)
{
    char digits[32] = "";
    snprintf(digits, sizeof digits, "%.15g", real);
    if (strtod(digits, NULL) != real)
        snprintf(digits, sizeof digits, "%.17g", real);
    printf("%s", digits);
    if (strchr(digits, '.') == NULL && strchr(digits, 'e') == NULL)
        printf(".0");
}

static void print_value(const Value *value)
{
    switch (value->type) {
    case INTEGER:
        printf(" %ld", (long)value->integer);
        break;
    case REAL:
        putchar(' ');
        print_real(value->real);
        break;
    case BOOLEAN:
        printf(" %s", value->integer ? "true" : "false");
        break;
    case STRING:
        printf(" \"");
        print_text(&value->text);
        putchar('"');
        break;
    }
}

void print_filter(const Filter *filter)
{
    putchar('{');
    for (int i = 0; i < filter->count; i++) {
        const Term *term = &filter->terms[i];
        if (i > 0)
            printf(", ");
        print_text(&term->name);
        printf(" %s", operator_names[term->op]);
        if (term->op != ANY)
            print_value(&term->value);
    }
    puts("}");
}
