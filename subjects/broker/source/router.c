#include "router.h"

#include <stdio.h>
#include <stdlib.h>

#include "syntax.h"
#include "table.h"

enum { MAX_HELD = 3, NOBODY = -1 };

typedef struct {
    Table received, sent;
} Routes;

typedef struct {
    bool linked[MAX_BROKERS];
    Routes subscriptions, advertisements;
} Broker;

typedef struct {
    bool attached, suspended;
    int broker, lost;
    Table held;
} Client;

static Broker brokers[MAX_BROKERS];
static Client clients[MAX_CLIENTS];
static bool advertisements_required;
static int packets_sent[METHODS];
static long bytes_sent;

static void receive(int broker, int peer, Method method, const Filter *filter);

/* A peer is a broker's number, or MAX_BROKERS plus a client's. */
static int client_peer(int client)
{
    return MAX_BROKERS + client;
}

/* Delivery is immediate. That is safe because the only reply is a subscription in answer to an
 * advertisement: no table changes under a loop that walks it. */
static void transmit(int from, int to, Method method, const Filter *filter)
{
    Packet packet = {0};
    Filter decoded = {0};
    wire_encode(&packet, method, filter);
    packets_sent[method]++;
    bytes_sent += packet.length;
    const char *error = wire_decode(&packet, &method, &decoded);
    if (error == NULL)
        receive(to, from, method, &decoded);
    else
        printf("broker %d drops a packet: %s\n", to, error);
}

/* Sends a neighbour the difference between what it should hold from this broker and what it does. */
static void update_neighbour(int broker, int neighbour, Method add)
{
    Broker *self = &brokers[broker];
    Routes *routes = add == SUBSCRIBE ? &self->subscriptions : &self->advertisements;
    Method withdraw = add == SUBSCRIBE ? UNSUBSCRIBE : UNADVERTISE;
    bool selective = add == SUBSCRIBE && advertisements_required;

    Table wanted = {0};
    for (int i = 0; i < routes->received.count; i++) {
        const Entry *entry = &routes->received.entries[i];
        if (selective && !table_overlaps(&self->advertisements.received, neighbour, &entry->filter))
            continue;
        if (entry->peer != neighbour)
            table_merge(&wanted, neighbour, &entry->filter);
    }
    /* Additions go first, so that no event is missed between the two steps. */
    for (int i = 0; i < wanted.count; i++) {
        const Filter *filter = &wanted.entries[i].filter;
        if (table_find(&routes->sent, neighbour, filter) < 0) {
            table_add(&routes->sent, neighbour, filter);
            transmit(broker, neighbour, add, filter);
        }
    }
    for (int i = routes->sent.count - 1; i >= 0; i--) {
        Entry entry = routes->sent.entries[i];
        if (entry.peer == neighbour && table_find(&wanted, neighbour, &entry.filter) < 0) {
            table_remove(&routes->sent, i);
            transmit(broker, neighbour, withdraw, &entry.filter);
        }
    }
    free(wanted.entries);
}

static void update_neighbours(int broker, int except, Method add)
{
    for (int neighbour = 0; neighbour < MAX_BROKERS; neighbour++)
        if (brokers[broker].linked[neighbour] && neighbour != except)
            update_neighbour(broker, neighbour, add);
}

static void update_all(int broker)
{
    update_neighbours(broker, NOBODY, ADVERTISE);
    update_neighbours(broker, NOBODY, SUBSCRIBE);
}

static void deliver(int client, const Event *event)
{
    Client *self = &clients[client];
    if (!self->suspended) {
        printf("client %d gets ", client);
        print_filter(event);
        return;
    }
    if (self->held.count == MAX_HELD) {
        table_remove(&self->held, 0);
        self->lost++;
    }
    table_add(&self->held, NOBODY, event);
}

static void route_event(int broker, int source, const Event *event)
{
    const Table *subscriptions = &brokers[broker].subscriptions.received;
    for (int client = 0; client < MAX_CLIENTS; client++)
        if (table_matches(subscriptions, client_peer(client), event))
            deliver(client, event);
    for (int neighbour = 0; neighbour < MAX_BROKERS; neighbour++)
        if (neighbour != source && table_matches(subscriptions, neighbour, event))
            transmit(broker, neighbour, PUBLISH, event);
}

static void withdraw_filter(Table *table, int peer, const Filter *filter)
{
    if (peer >= MAX_BROKERS) {
        printf("withdrew %d\n", table_drop_covered(table, peer, filter));
        return;
    }
    /* A neighbour has just sent the narrower filters that replace this one: they must stay. */
    int index = table_find(table, peer, filter);
    if (index >= 0)
        table_remove(table, index);
}

static void receive(int broker, int peer, Method method, const Filter *filter)
{
    if (method == PUBLISH) {
        route_event(broker, peer, filter);
        return;
    }
    bool subscription = method == SUBSCRIBE || method == UNSUBSCRIBE;
    Broker *self = &brokers[broker];
    Table *table = subscription ? &self->subscriptions.received : &self->advertisements.received;
    if (method == UNSUBSCRIBE || method == UNADVERTISE)
        withdraw_filter(table, peer, filter);
    else if (table_find(table, peer, filter) < 0)
        table_add(table, peer, filter);

    update_neighbours(broker, peer, subscription ? SUBSCRIBE : ADVERTISE);
    if (!subscription && peer < MAX_BROKERS)
        update_neighbour(broker, peer, SUBSCRIBE);
}

void router_require_advertisements(void)
{
    advertisements_required = true;
    for (int broker = 0; broker < MAX_BROKERS; broker++)
        update_neighbours(broker, NOBODY, SUBSCRIBE);
}

static bool reaches(int from, int previous, int target)
{
    for (int next = 0; next < MAX_BROKERS; next++)
        if (brokers[from].linked[next] && next != previous && reaches(next, from, target))
            return true;
    return from == target;
}

const char *router_link(int first, int second)
{
    if (reaches(first, NOBODY, second))
        return "the link would close a cycle";
    brokers[first].linked[second] = true;
    brokers[second].linked[first] = true;
    update_all(first);
    update_all(second);
    return NULL;
}

static void forget_peer(int broker, int peer)
{
    Broker *self = &brokers[broker];
    table_drop_peer(&self->subscriptions.received, peer);
    table_drop_peer(&self->subscriptions.sent, peer);
    table_drop_peer(&self->advertisements.received, peer);
    table_drop_peer(&self->advertisements.sent, peer);
    update_all(broker);
}

const char *router_unlink(int first, int second)
{
    if (!brokers[first].linked[second])
        return "no such link";
    brokers[first].linked[second] = false;
    brokers[second].linked[first] = false;
    forget_peer(first, second);
    forget_peer(second, first);
    return NULL;
}

static void copy_filters(const Table *from, Table *to, int peer)
{
    for (int i = 0; i < from->count; i++)
        if (from->entries[i].peer == peer)
            table_add(to, peer, &from->entries[i].filter);
}

void router_attach(int client, int broker)
{
    Client *self = &clients[client];
    if (self->attached && self->broker != broker) {
        Broker *from = &brokers[self->broker], *to = &brokers[broker];
        int peer = client_peer(client);
        copy_filters(&from->subscriptions.received, &to->subscriptions.received, peer);
        copy_filters(&from->advertisements.received, &to->advertisements.received, peer);
        update_all(broker);
        forget_peer(self->broker, peer);
    }
    self->attached = true;
    self->broker = broker;
}

const char *router_detach(int client)
{
    Client *self = &clients[client];
    if (!self->attached)
        return "the client is not attached";
    forget_peer(self->broker, client_peer(client));
    free(self->held.entries);
    *self = (Client){0};
    return NULL;
}

const char *router_suspend(int client)
{
    if (!clients[client].attached || clients[client].suspended)
        return "the client is not active";
    clients[client].suspended = true;
    return NULL;
}

const char *router_resume(int client)
{
    Client *self = &clients[client];
    if (!self->suspended)
        return "the client is not suspended";
    self->suspended = false;
    if (self->lost > 0)
        printf("client %d lost %d\n", client, self->lost);
    for (int i = 0; i < self->held.count; i++)
        deliver(client, &self->held.entries[i].filter);
    self->held.count = 0;
    self->lost = 0;
    return NULL;
}

const char *router_request(int client, Method method, const Filter *filter)
{
    if (!clients[client].attached)
        return "the client is not attached";
    int broker = clients[client].broker;
    int peer = client_peer(client);
    const Table *advertised = &brokers[broker].advertisements.received;
    if (method == PUBLISH && advertisements_required && !table_matches(advertised, peer, filter))
        return "the event is not advertised";
    receive(broker, peer, method, filter);
    return NULL;
}

static void print_table(const char *kind, const Table *table)
{
    for (int i = 0; i < table->count; i++) {
        int peer = table->entries[i].peer;
        if (peer < MAX_BROKERS)
            printf("%s from broker %d ", kind, peer);
        else
            printf("%s from client %d ", kind, peer - MAX_BROKERS);
        print_filter(&table->entries[i].filter);
    }
}

void router_print_tables(int broker)
{
    print_table("subscription", &brokers[broker].subscriptions.received);
    print_table("advertisement", &brokers[broker].advertisements.received);
}

void router_print_traffic(void)
{
    for (int method = 0; method < METHODS; method++)
        printf("%s %d, ", method_names[method], packets_sent[method]);
    printf("bytes %ld\n", bytes_sent);
}
