/* broker: a content-based publish/subscribe router. Each argument is a command.
 *
 *   match FILTER EVENT      link BROKER BROKER       attach CLIENT BROKER    METHOD CLIENT FILTER
 *   compare FILTER FILTER   unlink BROKER BROKER     detach CLIENT           tables BROKER
 *   encode METHOD FILTER    require advertisements   suspend CLIENT          traffic
 *   decode HEX                                       resume CLIENT
 *
 * METHOD is publish, subscribe, unsubscribe, advertise or unadvertise. A wrong command is reported
 * and skipped, and makes the exit status 1.
 */
#include <stdio.h>
#include <stdlib.h>

#include "router.h"
#include "syntax.h"

static const char *yes_no(bool answer)
{
    return answer ? "yes" : "no";
}

static void match(Scanner *scanner)
{
    Filter filter = {0};
    Event event = {0};
    scan_filter(scanner, &filter);
    scan_event(scanner, &event);
    if (scan_end(scanner))
        printf("matches %s\n", yes_no(filter_matches(&filter, &event)));
}

static void compare(Scanner *scanner)
{
    Filter left = {0}, right = {0};
    scan_filter(scanner, &left);
    scan_filter(scanner, &right);
    if (scan_end(scanner))
        printf("covers %s, covered %s, overlaps %s\n", yes_no(filter_covers(&left, &right)),
               yes_no(filter_covers(&right, &left)), yes_no(filter_overlaps(&left, &right)));
}

static Method scan_method(Scanner *scanner)
{
    for (int method = 0; method < METHODS; method++)
        if (scan_accept(scanner, method_names[method]))
            return (Method)method;
    scan_fail(scanner, "unknown command or method");
    return PUBLISH;
}

static bool scan_payload(Scanner *scanner, Method method, Filter *filter)
{
    if (method == PUBLISH)
        scan_event(scanner, filter);
    else
        scan_filter(scanner, filter);
    return scan_end(scanner);
}

static void encode(Scanner *scanner)
{
    Filter filter = {0};
    Packet packet = {0};
    Method method = scan_method(scanner);
    if (!scan_payload(scanner, method, &filter))
        return;
    wire_encode(&packet, method, &filter);
    for (int i = 0; i < packet.length; i++)
        printf("%02x", packet.bytes[i]);
    putchar('\n');
}

static void decode(Scanner *scanner)
{
    Filter filter = {0};
    Packet packet = {0};
    Method method = PUBLISH;
    int byte;
    scan_blanks(scanner);
    while (packet.length < MAX_PACKET && (byte = scan_hex_byte(scanner)) >= 0)
        packet.bytes[packet.length++] = (unsigned char)byte;
    if (scan_end(scanner))
        scan_fail(scanner, wire_decode(&packet, &method, &filter));
    if (scanner->error == NULL) {
        printf("%s ", method_names[method]);
        print_filter(&filter);
    }
}

static void change_link(Scanner *scanner, const char *(*change)(int, int))
{
    int first = scan_index(scanner, MAX_BROKERS);
    int second = scan_index(scanner, MAX_BROKERS);
    if (scan_end(scanner))
        scan_fail(scanner, change(first, second));
}

static void change_client(Scanner *scanner, const char *(*change)(int))
{
    int client = scan_index(scanner, MAX_CLIENTS);
    if (scan_end(scanner))
        scan_fail(scanner, change(client));
}

static void attach(Scanner *scanner)
{
    int client = scan_index(scanner, MAX_CLIENTS);
    int broker = scan_index(scanner, MAX_BROKERS);
    if (scan_end(scanner))
        router_attach(client, broker);
}

static void require(Scanner *scanner)
{
    if (!scan_accept(scanner, "advertisements"))
        scan_fail(scanner, "only advertisements can be required");
    if (scan_end(scanner))
        router_require_advertisements();
}

static void tables(Scanner *scanner)
{
    int broker = scan_index(scanner, MAX_BROKERS);
    if (scan_end(scanner))
        router_print_tables(broker);
}

static void traffic(Scanner *scanner)
{
    if (scan_end(scanner))
        router_print_traffic();
}

static void request(Scanner *scanner)
{
    Filter filter = {0};
    Method method = scan_method(scanner);
    int client = scan_index(scanner, MAX_CLIENTS);
    if (scan_payload(scanner, method, &filter))
        scan_fail(scanner, router_request(client, method, &filter));
}

static void run(Scanner *scanner)
{
    if (scan_accept(scanner, "match"))
        match(scanner);
    else if (scan_accept(scanner, "compare"))
        compare(scanner);
    else if (scan_accept(scanner, "encode"))
        encode(scanner);
    else if (scan_accept(scanner, "decode"))
        decode(scanner);
    else if (scan_accept(scanner, "link"))
        change_link(scanner, router_link);
    else if (scan_accept(scanner, "unlink"))
        change_link(scanner, router_unlink);
    else if (scan_accept(scanner, "require"))
        require(scanner);
    else if (scan_accept(scanner, "attach"))
        attach(scanner);
    else if (scan_accept(scanner, "detach"))
        change_client(scanner, router_detach);
    else if (scan_accept(scanner, "suspend"))
        change_client(scanner, router_suspend);
    else if (scan_accept(scanner, "resume"))
        change_client(scanner, router_resume);
    else if (scan_accept(scanner, "tables"))
        tables(scanner);
    else if (scan_accept(scanner, "traffic"))
        traffic(scanner);
    else
        request(scanner);
}

int main(int argc, char **argv)
{
    int status = EXIT_SUCCESS;
    for (int i = 1; i < argc; i++) {
        Scanner scanner = {argv[i], NULL};
        run(&scanner);
        if (scanner.error != NULL) {
            printf("command %d: %s\n", i, scanner.error);
            status = EXIT_FAILURE;
        }
    }
    return status;
}
