/* A pre-emptive priority scheduler with ageing, a memory limit and priority inheritance.
 *
 *     scheduler [quantum=N] [ageing=N] [memory=N] COMMAND... < WORKLOAD
 *
 * README.md, at the top of the subject's folder, describes the commands.
 */
#include <stdio.h>
#include <string.h>

#define MAX_PROCESSES 12
#define TOP_PRIORITY 3
#define LOCKS 3
#define MAX_OPERAND 999

enum state { PENDING, READY, RUNNING, SLEEPING, BLOCKED, CONTENDING, ENDED };

static const char *const state_names[] = {
    "pending", "ready", "running", "sleeping", "blocked", "contending", "ended"
};

struct process {
    int id;
    enum state state;
    int base, boost, priority; /* as asked for, gained by ageing, and in effect */
    int work, memory;
    int slice;                 /* ticks used of the current quantum */
    int age, waited;           /* ticks spent ready: lately, and in all */
    int arrival, alarm;
    int wanted_lock;
    int ticket;                /* its place in whichever queue it is in */
};

static struct process table[MAX_PROCESSES];
static struct process *running, *holder[LOCKS];
static int count, now, next_ticket;
static int quantum = 2, ageing = 8, capacity = 64, used_memory;
static int finished, turnaround, longest_wait, idle_ticks, switches;

static void report(const char *event, const struct process *process)
{
    printf("%d: %s %d\n", now, event, process->id);
}

static void refuse(const char *reason)
{
    printf("%d: refused: %s\n", now, reason);
}

static void enqueue(struct process *process, enum state state)
{
    if (process == running)
        running = NULL;
    process->state = state;
    process->ticket = ++next_ticket;
    process->slice = 0;
    process->age = 0;
}

/* The most urgent process in a state; among equals, the one that has queued longest. */
static struct process *first_in(enum state state, int lock)
{
    struct process *best = NULL, *each;

    for (each = table; each < table + count; each++) {
        if (each->state != state || (state == CONTENDING && each->wanted_lock != lock))
            continue;
        if (!best || each->priority > best->priority
            || (each->priority == best->priority && each->ticket < best->ticket))
            best = each;
    }
    return best;
}

/* A lock's holder inherits the priority of those who wait for it, along chains of locks. */
static void update_priorities(void)
{
    struct process *each, *owner;
    int pass;

    for (each = table; each < table + count; each++)
        each->priority = each->base + each->boost;
    for (pass = 0; pass < 1; pass++)
        for (each = table; each < table + count; each++) {
            owner = each->state == CONTENDING ? holder[each->wanted_lock] : NULL;
            if (owner && owner->priority < each->priority)
                owner->priority = each->priority;
        }
}

/* Admit in order of urgency. A small process does not overtake a large one that must wait. */
static void admit(void)
{
    struct process *next;

    while ((next = first_in(PENDING, 0)) && used_memory + next->memory <= capacity) {
        used_memory += next->memory;
        enqueue(next, READY);
        report("admit", next);
    }
}

static void dispatch(void)
{
    struct process *next;

    update_priorities();
    admit();
    next = first_in(READY, 0);
    if (!next || (running && running->priority >= next->priority))
        return;
    if (running) {
        /* It keeps its place in the queue and the rest of its quantum. */
        running->state = READY;
        report("preempt", running);
    }
    running = next;
    running->state = RUNNING;
    running->age = 0;
    switches++;
    report("run", running);
}

static void submit(int priority, int work, int memory)
{
    struct process *process;

    if (priority > TOP_PRIORITY || work == 0) {
        refuse("bad process");
    } else if (memory > capacity) {
        refuse("too large");
    } else if (count == MAX_PROCESSES) {
        refuse("table full");
    } else {
        process = &table[count++];
        process->id = count;
        process->base = priority;
        process->work = work;
        process->memory = memory;
        process->arrival = now;
        enqueue(process, PENDING);
    }
}

static void release(int lock)
{
    struct process *heir = first_in(CONTENDING, lock);

    holder[lock] = heir;
    if (heir) {
        enqueue(heir, READY);
        report("grant", heir);
    }
}

static void acquire(int lock)
{
    struct process *owner = holder[lock];
    int step;

    for (step = 0; step < LOCKS && owner && owner->state == CONTENDING; step++)
        owner = holder[owner->wanted_lock];
    if (owner == running) {
        refuse("deadlock");
    } else if (holder[lock]) {
        report("contend", running);
        running->wanted_lock = lock;
        enqueue(running, CONTENDING);
    } else {
        holder[lock] = running;
    }
}

static void end(struct process *process, const char *event)
{
    int lock;

    report(event, process);
    if (process->state != PENDING)
        used_memory -= process->memory;
    enqueue(process, ENDED);
    for (lock = 0; lock < LOCKS; lock++)
        if (holder[lock] == process)
            release(lock);
}

/* Charge a tick to the running process. Lower priorities have longer quanta. */
static void charge(void)
{
    running->work--;
    running->slice++;
    if (running->work == 0) {
        finished++;
        turnaround += now - running->arrival;
        if (running->waited > longest_wait)
            longest_wait = running->waited;
        end(running, "finish");
    } else if (running->slice >= quantum * (TOP_PRIORITY + 1 - running->base)) {
        running->boost = 0;
        enqueue(running, READY);
    }
}

static void tick(void)
{
    struct process *each;

    now++;
    for (each = table; each < table + count; each++) {
        if (each->state == READY) {
            each->waited++;
            if (++each->age >= ageing && each->base + each->boost < TOP_PRIORITY) {
                each->boost++;
                each->age = 0;
            }
        } else if (each->state == SLEEPING && each->alarm <= now) {
            enqueue(each, READY);
            report("alarm", each);
        }
    }
    if (running)
        charge();
    else
        idle_ticks++;
    dispatch();
}

static void show(void)
{
    struct process *each;

    for (each = table; each < table + count; each++)
        if (each->state != ENDED)
            printf("  %d %s, priority %d, work %d\n", each->id, state_names[each->state],
                   each->priority, each->work);
    printf("  memory %d of %d\n", used_memory, capacity);
}

static void statistics(void)
{
    printf("  %d finished, %d switches, %d idle\n", finished, switches, idle_ticks);
    if (finished > 0)
        printf("  mean turnaround %d, longest wait %d\n", (turnaround + finished / 2) / finished,
               longest_wait);
}

/* Whether `word` is `name` and just `arity` numbers, each after `separator`. */
static int matches(const char *word, const char *name, char separator, int arity, int *operand)
{
    int index;

    if (strncmp(word, name, strlen(name)) != 0)
        return 0;
    word += strlen(name);
    for (index = 0; index < arity; index++) {
        if (word[0] != separator || word[1] < '0' || word[1] > '9')
            return 0;
        operand[index] = 0;
        for (word++; *word >= '0' && *word <= '9'; word++) {
            operand[index] = 10 * operand[index] + (*word - '0');
            if (operand[index] > MAX_OPERAND)
                return 0;
        }
    }
    return *word == '\0';
}

static struct process *find(int id)
{
    if (id >= 1 && id <= count && table[id - 1].state != ENDED)
        return &table[id - 1];
    refuse("no such process");
    return NULL;
}

static int has_caller(void)
{
    if (!running)
        refuse("nothing is running");
    return running != NULL;
}

/* The calls that the running process makes. */
static int system_call(const char *word)
{
    int operand[1];

    if (matches(word, "yield", ':', 0, operand)) {
        if (has_caller())
            enqueue(running, READY);
    } else if (matches(word, "block", ':', 0, operand)) {
        if (has_caller())
            enqueue(running, BLOCKED);
    } else if (matches(word, "sleep", ':', 1, operand)) {
        if (has_caller()) {
            running->alarm = now + operand[0];
            enqueue(running, operand[0] > 0 ? SLEEPING : READY);
        }
    } else if (matches(word, "lock", ':', 1, operand) && operand[0] < LOCKS) {
        if (has_caller())
            acquire(operand[0]);
    } else if (matches(word, "unlock", ':', 1, operand) && operand[0] < LOCKS) {
        if (running && holder[operand[0]] == running)
            release(operand[0]);
        else
            refuse("not the holder");
    } else {
        return 0;
    }
    return 1;
}

static void obey(const char *word)
{
    struct process *process;
    int operand[3];

    if (matches(word, "new", ':', 3, operand)) {
        submit(operand[0], operand[1], operand[2]);
    } else if (matches(word, "run", ':', 1, operand)) {
        while (operand[0]-- > 0)
            tick();
    } else if (matches(word, "drain", ':', 0, operand)) {
        while (running || first_in(SLEEPING, 0))
            tick();
    } else if (matches(word, "wake", ':', 1, operand)) {
        process = find(operand[0]);
        if (process && (process->state == BLOCKED || process->state == SLEEPING))
            enqueue(process, READY);
        else if (process)
            refuse("not asleep");
    } else if (matches(word, "nice", ':', 2, operand) && operand[1] <= TOP_PRIORITY) {
        if ((process = find(operand[0]))) {
            process->base = operand[1];
            process->boost = 0;
        }
    } else if (matches(word, "kill", ':', 1, operand)) {
        if ((process = find(operand[0])))
            end(process, "kill");
    } else if (matches(word, "show", ':', 0, operand)) {
        show();
    } else if (matches(word, "stats", ':', 0, operand)) {
        statistics();
    } else if (!system_call(word)) {
        refuse("bad command");
    }
    dispatch();
}

int main(int argc, char **argv)
{
    char word[64];
    int index, value;

    for (index = 1; index < argc && strchr(argv[index], '='); index++) {
        if (matches(argv[index], "quantum", '=', 1, &value) && value > 0) {
            quantum = value;
        } else if (matches(argv[index], "ageing", '=', 1, &value) && value > 0) {
            ageing = value;
        } else if (matches(argv[index], "memory", '=', 1, &value)) {
            capacity = value;
        } else {
            printf("bad setting: %s\n", argv[index]);
            return 2;
        }
    }
    while (scanf("%63s", word) == 1)
        obey(word);
    for (; index < argc; index++)
        obey(argv[index]);
    return 0;
}
