#include "wire.h"

#include <math.h>
#include <string.h>

enum { EARLIER_NAME = 0x80, MORE_BYTES = 0x80 };

const char *const method_names[METHODS] = {
    "publish", "subscribe", "unsubscribe", "advertise", "unadvertise",
};

static unsigned checksum(const Packet *packet, int length)
{
    unsigned sum = 0;
    for (int i = 0; i < length; i++)
        sum += packet->bytes[i];
    return sum & 0xff;
}

static void put_byte(Packet *packet, unsigned byte)
{
    packet->bytes[packet->length++] = (unsigned char)byte;
}

static void put_text(Packet *packet, const Text *text)
{
    put_byte(packet, (unsigned)text->length);
    for (int i = 0; i < text->length; i++)
        put_byte(packet, text->bytes[i]);
}

static void put_integer(Packet *packet, int32_t integer)
{
    uint32_t zigzag = (uint32_t)integer << 1;
    if (integer < 0)
        zigzag = ~zigzag;
    for (; zigzag >= MORE_BYTES; zigzag >>= 7)
        put_byte(packet, zigzag | MORE_BYTES);
    put_byte(packet, zigzag);
}

static void put_real(Packet *packet, double real)
{
    uint64_t bits = 0;
    memcpy(&bits, &real, sizeof bits);
    for (int shift = 56; shift >= 0; shift -= 8)
        put_byte(packet, (unsigned)(bits >> shift));
}

static void put_name(Packet *packet, const Filter *filter, int index)
{
    const Text *name = &filter->terms[index].name;
    for (int earlier = 0; earlier < index; earlier++) {
        if (text_compare(&filter->terms[earlier].name, name) == 0) {
            put_byte(packet, EARLIER_NAME | (unsigned)earlier);
            return;
        }
    }
    put_text(packet, name);
}

static void put_value(Packet *packet, const Value *value)
{
    if (value->type == INTEGER)
        put_integer(packet, value->integer);
    else if (value->type == REAL)
        put_real(packet, value->real);
    else if (value->type == BOOLEAN)
        put_byte(packet, (unsigned)value->integer);
    else
        put_text(packet, &value->text);
}

void wire_encode(Packet *packet, Method method, const Filter *filter)
{
    packet->length = 0;
    put_byte(packet, method);
    put_byte(packet, (unsigned)filter->count);
    for (int i = 0; i < filter->count; i++) {
        const Term *term = &filter->terms[i];
        put_name(packet, filter, i);
        put_byte(packet, term->op << 2 | term->value.type);
        if (term->op != ANY)
            put_value(packet, &term->value);
    }
    put_byte(packet, checksum(packet, packet->length));
}

/* Keeps the first error, and reads zeros past the end. */
typedef struct {
    const unsigned char *next, *end;
    const char *error;
} Reader;

static void reject(Reader *reader, const char *error)
{
    if (reader->error == NULL)
        reader->error = error;
}

static unsigned get_byte(Reader *reader)
{
    if (reader->next < reader->end)
        return *reader->next++;
    reject(reader, "the packet is cut short");
    return 0;
}

static unsigned check_below(Reader *reader, unsigned byte, unsigned limit, const char *error)
{
    if (byte < limit)
        return byte;
    reject(reader, error);
    return 0;
}

static void get_text(Reader *reader, Text *text, unsigned length)
{
    text->length = (int)check_below(reader, length, MAX_TEXT + 1, "the text is too long");
    for (int i = 0; i < text->length; i++)
        text->bytes[i] = (unsigned char)get_byte(reader);
}

static int32_t get_integer(Reader *reader)
{
    uint64_t zigzag = 0;
    unsigned byte = MORE_BYTES;
    for (int shift = 0; shift < 35 && byte >= MORE_BYTES; shift += 7) {
        byte = get_byte(reader);
        zigzag |= (uint64_t)(byte & 0x7f) << shift;
    }
    if (byte >= MORE_BYTES || zigzag > UINT32_MAX) {
        reject(reader, "the integer is out of range");
        return 0;
    }
    int32_t half = (int32_t)(zigzag >> 1);
    return zigzag & 1 ? -half - 1 : half;
}

static double get_real(Reader *reader)
{
    uint64_t bits = 0;
    double real = 0;
    for (int i = 0; i < 8; i++)
        bits = bits << 8 | get_byte(reader);
    memcpy(&real, &bits, sizeof real);
    if (!isfinite(real))
        reject(reader, "the real is out of range");
    return real;
}

static void get_value(Reader *reader, Value *value)
{
    if (value->type == INTEGER)
        value->integer = get_integer(reader);
    else if (value->type == REAL)
        value->real = get_real(reader);
    else if (value->type == BOOLEAN)
        value->integer = (int32_t)check_below(reader, get_byte(reader), 2, "a boolean is 0 or 1");
    else
        get_text(reader, &value->text, get_byte(reader));
}

static void get_term(Reader *reader, Filter *filter, int index)
{
    Term *term = &filter->terms[index];
    unsigned lead = get_byte(reader);
    if (lead >= EARLIER_NAME) {
        unsigned earlier = check_below(reader, lead - EARLIER_NAME, (unsigned)index, "no such earlier name");
        term->name = filter->terms[earlier].name;
    } else {
        get_text(reader, &term->name, lead);
    }
    unsigned tag = get_byte(reader);
    term->op = (Operator)check_below(reader, tag >> 2, OPERATORS, "unknown operator");
    if (term->op != ANY) {
        term->value.type = (Type)(tag & 3);
        get_value(reader, &term->value);
    }
    reject(reader, term_problem(term));
}

const char *wire_decode(const Packet *packet, Method *method, Filter *filter)
{
    int last = packet->length - 1;
    if (last < 0 || packet->bytes[last] != checksum(packet, last))
        return "wrong checksum";

    Reader reader = {packet->bytes, packet->bytes + last, NULL};
    memset(filter, 0, sizeof *filter);
    *method = (Method)check_below(&reader, get_byte(&reader), METHODS, "unknown method");
    filter->count = (int)check_below(&reader, get_byte(&reader), MAX_TERMS + 1, "too many terms");
    for (int i = 0; i < filter->count; i++)
        get_term(&reader, filter, i);
    if (reader.next != reader.end)
        reject(&reader, "bytes after the last term");
    if (*method == PUBLISH)
        reject(&reader, event_problem(filter));
    return reader.error;
}
