/* An acyclic network of brokers, simulated in one process. Deliveries go to standard output.
 *
 * A broker tells each neighbour only its most general subscriptions, and an event follows them back.
 * Where advertisements are required, a subscription goes only towards publishers that it may concern.
 * Functions that return text return what is wrong, or NULL.
 */
#ifndef ROUTER_H
#define ROUTER_H

#include "wire.h"

enum { MAX_BROKERS = 8, MAX_CLIENTS = 8 };

void router_require_advertisements(void);
const char *router_link(int first, int second);
const char *router_unlink(int first, int second);
/* A client that is attached already moves, with its filters. */
void router_attach(int client, int broker);
const char *router_detach(int client);
/* A suspended client's latest events are held until it resumes. */
const char *router_suspend(int client);
const char *router_resume(int client);
/* Withdrawing a filter withdraws all of the client's filters that it covers. */
const char *router_request(int client, Method method, const Filter *filter);
void router_print_tables(int broker);
void router_print_traffic(void);

#endif
