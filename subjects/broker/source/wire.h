/* What brokers send each other.
 *
 *   packet  method, number of terms, terms, checksum (the sum of the other bytes, modulo 256)
 *   term    name, a byte with operator << 2 | type, and the value unless the operator is ANY
 *   name    as a string, or 0x80 | the index of an earlier term with that name
 *   value   integer: zigzag, 7 bits a byte, lowest first   real: IEEE 754, highest byte first
 *           boolean: a byte                                string: its length, then its bytes
 */
#ifndef WIRE_H
#define WIRE_H

#include "filter.h"

enum { MAX_PACKET = 3 + MAX_TERMS * (3 + 2 * MAX_TEXT) };

typedef enum { PUBLISH, SUBSCRIBE, UNSUBSCRIBE, ADVERTISE, UNADVERTISE, METHODS } Method;

typedef struct {
    int length;
    unsigned char bytes[MAX_PACKET];
} Packet;

extern const char *const method_names[METHODS];

void wire_encode(Packet *packet, Method method, const Filter *filter);
/* Returns what is wrong with the packet, or NULL. */
const char *wire_decode(const Packet *packet, Method *method, Filter *filter);

#endif
