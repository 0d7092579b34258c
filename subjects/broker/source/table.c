#include "table.h"

#include <stdlib.h>

void table_add(Table *table, int peer, const Filter *filter)
{
    if (table->count == table->capacity) {
        table->capacity = 2 * table->capacity + 2;
        table->entries = realloc(table->entries, (size_t)table->capacity * sizeof(Entry));
        if (table->entries == NULL)
            abort();
    }
    table->entries[table->count++] = (Entry){peer, *filter};
}

void table_remove(Table *table, int index)
{
    table->count--;
    for (int i = index; i < table->count; i++)
        table->entries[i] = table->entries[i + 1];
}

int table_drop_covered(Table *table, int peer, const Filter *filter)
{
    int before = table->count;
    for (int i = before - 1; i >= 0; i--)
        if (table->entries[i].peer == peer && filter_covers(filter, &table->entries[i].filter))
            table_remove(table, i);
    return before - table->count;
}

void table_drop_peer(Table *table, int peer)
{
    static const Filter everything;
    table_drop_covered(table, peer, &everything);
}

void table_merge(Table *table, int peer, const Filter *filter)
{
    for (int i = 0; i < table->count; i++)
        if (table->entries[i].peer == peer && filter_covers(&table->entries[i].filter, filter))
            return;
    table_drop_covered(table, peer, filter);
    table_add(table, peer, filter);
}

int table_find(const Table *table, int peer, const Filter *filter)
{
    for (int i = 0; i < table->count; i++)
        if (table->entries[i].peer == peer && filter_identical(&table->entries[i].filter, filter))
            return i;
    return -1;
}

bool table_matches(const Table *table, int peer, const Event *event)
{
    for (int i = 0; i < table->count; i++)
        if (table->entries[i].peer == peer && filter_matches(&table->entries[i].filter, event))
            return true;
    return false;
}

bool table_overlaps(const Table *table, int peer, const Filter *filter)
{
    for (int i = 0; i < table->count; i++)
        if (table->entries[i].peer == peer && filter_overlaps(&table->entries[i].filter, filter))
            return true;
    return false;
}
