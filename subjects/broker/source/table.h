/* A broker's list of filters, each with the peer that it came from or went to. */
#ifndef TABLE_H
#define TABLE_H

#include "filter.h"

typedef struct {
    int peer;
    Filter filter;
} Entry;

/* Empty when zeroed. */
typedef struct {
    int count, capacity;
    Entry *entries;
} Table;

void table_add(Table *table, int peer, const Filter *filter);
/* Adds the filter unless one of the peer's covers it, and drops those of the peer's that it covers. */
void table_merge(Table *table, int peer, const Filter *filter);
void table_remove(Table *table, int index);
/* Returns how many it dropped. */
int table_drop_covered(Table *table, int peer, const Filter *filter);
void table_drop_peer(Table *table, int peer);
/* The index of that very filter, or -1. */
int table_find(const Table *table, int peer, const Filter *filter);
bool table_matches(const Table *table, int peer, const Event *event);
bool table_overlaps(const Table *table, int peer, const Filter *filter);

#endif
