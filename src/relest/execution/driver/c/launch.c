/* Starts one test, directly or through a server, and watches it until it ends. */
#include "launch.h"
#include "descendants.h"

#include <poll.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

enum { REPLIED = NOT_STARTED + 1, SERVER_START_SECONDS = 20 };

static int streams[2][2], child_signals;
static int requests = -1, replies = -1;
static pid_t child; /* A test or a server: there is never more than one. */
static int server_refused;
static uint32_t server_mode, reused_tests, failed_reuses;

void open_channels(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    /* Whatever the caller ignores would be ignored by the tests too. */
    for (int number = 1; number < NSIG; number++) signal(number, SIG_DFL);
    child_signals = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    sigaddset(&signals, SIGPIPE);
    sigprocmask(SIG_SETMASK, &signals, NULL);
    for (int i = 0; i < 2; i++) {
        if (child_signals < 0 || pipe2(streams[i], O_CLOEXEC)) fail("create", "a pipe");
        fcntl(streams[i][0], F_SETFL, O_NONBLOCK);
    }
}

/* Waking another core costs as much as a short test. The driver lets go between messages, so that
   the system can move it to a core that is free. */
void stay_on_core(int stay) {
    static cpu_set_t allowed;
    cpu_set_t here;
    int core = sched_getcpu();
    if (core < 0 || core >= CPU_SETSIZE || (stay && sched_getaffinity(0, sizeof allowed, &allowed))) return;
    CPU_ZERO(&here);
    CPU_SET(core, &here);
    sched_setaffinity(0, sizeof here, stay ? &here : &allowed);
    if (stay && child) sched_setaffinity(child, sizeof here, &here);
}

static void limit(int resource, rlim_t most) {
    struct rlimit current;
    getrlimit(resource, &current);
    if (most > current.rlim_max) most = current.rlim_max;
    setrlimit(resource, &(struct rlimit){most, most});
}

/* Returns 0, or the reason why the program did not start. */
static int spawn(const char *executable, char **arguments, char **environment, const char *input,
                 const int *server_ends) {
    static volatile int error;
    error = 0;
    pid_t started = vfork();
    if (started < 0) fail("start", executable);
    if (!started) {
        sigset_t none;
        sigemptyset(&none);
        sigprocmask(SIG_SETMASK, &none, NULL);
        setpgid(0, 0);
        /* One byte is too little for a core file, and the only limit that stops a dump to a crash reporter. */
        limit(RLIMIT_CORE, 1);
        limit(RLIMIT_STACK, 8 << 20);
        limit(RLIMIT_NOFILE, 1024);
        limit(RLIMIT_FSIZE, batch.output_bytes);
        /* Unlike RLIMIT_AS, this lets a runtime reserve addresses that it never uses. */
        limit(RLIMIT_DATA, (rlim_t)batch.memory_mb << 20);
        dup2(streams[0][1], 1);
        dup2(streams[1][1], 2);
        if (server_ends) {
            dup2(server_ends[0], REQUEST_FD);
            dup2(server_ends[1], REPLY_FD);
            if (*batch.shim) dup2(open(batch.shim, O_RDONLY | O_CLOEXEC), SHIM_FD);
        }
        if (!chdir(batch.working_folder) && !dup2(open(input, O_RDONLY | O_CLOEXEC), 0))
            execve(executable, arguments, environment);
        error = errno;
        _exit(127);
    }
    child = started;
    return error;
}

void end_processes(void) {
    if (child) {
        kill(-child, SIGKILL);
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    kill_descendants();
    if (requests >= 0) close(requests);
    if (replies >= 0) close(replies);
    child = 0, requests = replies = -1;
}

/* Returns whether the stream is still within its limit. */
static int collect(int stream, Outcome *outcome) {
    Buffer *buffer = &outcome->streams[stream];
    while (buffer->size <= batch.output_bytes) {
        if (buffer->capacity - buffer->size < 65536)
            buffer->bytes = resize(buffer->bytes, buffer->capacity = 2 * buffer->capacity + 65536);
        ssize_t count = read(streams[stream][0], buffer->bytes + buffer->size, 65536);
        if (count > 0) buffer->size += count;
        if (count < 65536) break;
    }
    return buffer->size <= batch.output_bytes;
}

static void discard_output(Outcome *outcome) {
    static char rest[65536];
    for (int i = 0; i < 2; i++) {
        while (read(streams[i][0], rest, sizeof rest) > 0) continue;
        outcome->streams[i].size = 0;
    }
}

/* Returns whether the child has ended; if so, fills in `reply` for it. */
static int reap(Reply *reply) {
    struct signalfd_siginfo signal;
    struct rusage usage;
    int status;
    while (read(child_signals, &signal, sizeof signal) > 0) continue;
    if (wait4(child, &status, WNOHANG, &usage) != child) return 0;
    child = 0;
    reply->wait_status = status;
    reply->cpu_microseconds = (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1000000 +
                              usage.ru_utime.tv_usec + usage.ru_stime.tv_usec;
    return 1;
}

/* A test is charged its CPU time and the time for which all of it sleeps. Time spent waiting for
   a core is free, so a busy machine causes no time-out. */
static int watch(double allowed, Outcome *outcome, Reply *reply) {
    pid_t server = requests >= 0 ? child : 0;
    double earlier_cpu = server ? cpu_seconds(server) : 0, asleep = 0, interval = 0.005;
    double start = clock_seconds(CLOCK_MONOTONIC), next_look = start + interval;
    struct pollfd events[] = {{streams[0][0], POLLIN, 0}, {streams[1][0], POLLIN, 0}, {replies, POLLIN, 0},
                              {child_signals, POLLIN, 0}, {0, 0, 0}};
    /* Most tests in a reused process end at once, and waking for their output first would double the switches. */
    if (server && server_mode == REUSED) poll(events + 2, 3, 1);
    for (double now = start;;) {
        poll(events, 5, 1 + (int)((next_look - now) * 1e3));
        if (events[4].revents) exit(0); /* The caller has gone. */
        for (int i = 0; i < 2; i++)
            if (events[i].revents && !collect(i, outcome)) return FLOODED;
        if (events[2].revents) {
            if (read_all(replies, reply, sizeof *reply)) {
                outcome->seconds = asleep + reply->cpu_microseconds / 1e6;
                return REPLIED;
            }
            events[2].fd = -1;
        }
        if (events[3].revents && reap(reply)) {
            outcome->seconds = asleep + reply->cpu_microseconds / 1e6 - earlier_cpu;
            return EXITED;
        }
        if ((now = clock_seconds(CLOCK_MONOTONIC)) < next_look) continue;
        fflush(stdout);
        Usage usage = descendants_usage(server);
        if (!usage.runnable) asleep += interval;
        outcome->seconds = asleep + usage.cpu_seconds - earlier_cpu;
        /* The clock on the wall ends only a test that is stuck in the kernel. */
        if (outcome->seconds > allowed || now - start > 60 + 50 * allowed) return TIMED_OUT;
        /* RLIMIT_DATA holds for each process alone, and leaves out shared memory. */
        if (usage.resident_mb > 2.0 * batch.memory_mb + 64) {
            reply->wait_status = SIGKILL;
            return EXITED;
        }
        interval = outcome->seconds > 0.8 ? 0.1 : outcome->seconds > 0.04 ? outcome->seconds / 8 : 0.005;
        next_look = (now = clock_seconds(CLOCK_MONOTONIC)) + interval;
    }
}

static int start_server(const Test *test, Outcome *outcome) {
    int to_server[2], from_server[2];
    if (pipe2(to_server, O_CLOEXEC) || pipe2(from_server, O_CLOEXEC)) fail("create", "a pipe");
    requests = to_server[1], replies = from_server[0];
    server_mode = test->mode;
    uint32_t manner = server_mode == SERVED ? SERVE_ALL : server_mode == REUSED ? SERVE_IN_ONE_PROCESS : SERVE_ONCE;
    write_all(requests, &manner, sizeof manner);

    size_t count = 0;
    while (test->environment[count]) count++;
    char *environment[count + 3];
    memcpy(environment, test->environment, count * sizeof *environment);
    if (*batch.shim) {
        /* LD_PRELOAD cannot name a path with a space in it. */
        environment[count++] = "LD_PRELOAD=/proc/self/fd/197";
        environment[count++] = "LD_BIND_NOW=1";
    }
    environment[count] = NULL;
    int ends[] = {to_server[0], from_server[1]};
    int error = spawn(batch.server, batch.server_arguments, environment, "/dev/null", ends);
    close(ends[0]), close(ends[1]);
    Reply ready;
    server_refused = error || watch(SERVER_START_SECONDS, outcome, &ready) != REPLIED;
    if (server_refused) end_processes();
    discard_output(outcome);
    return !server_refused;
}

/* As in a shell, a test whose input is missing fails with status 2 before the program starts. */
static int lacks_input(const Test *test, Outcome *outcome) {
    if (!access(test->input, R_OK)) return 0;
    dprintf(streams[1][1], "cannot open %.4000s: %s\n", test->input, strerror(errno));
    collect(1, outcome);
    outcome->ending = EXITED, outcome->status = 2;
    return 1;
}

/* In one write, so that the server wakes once. */
static void send_request(Text request) {
    static char *message;
    message = resize(message, sizeof request.size + request.size);
    memcpy(message, &request.size, sizeof request.size);
    memcpy(message + sizeof request.size, request.bytes, request.size);
    write_all(requests, message, sizeof request.size + request.size);
}

/* A test that a reused process gives up costs two starts, which takes several others to make up for. */
static int reuse_pays(void) { return failed_reuses <= 3 + reused_tests / 8; }

int run_test(Test *test, Outcome *outcome) {
    if (test->mode == REUSED && !reuse_pays()) test->mode = *batch.shim ? SERVED : DIRECT;
    outcome->status = outcome->seconds = 0;
    for (int i = 0; i < 2; i++) {
        outcome->streams[i].size = 0;
        /* The last test may have changed the flags, which none in a reused process can. */
        if (!child || server_mode != REUSED) fcntl(streams[i][1], F_SETFL, 0);
    }
    if (lacks_input(test, outcome)) return 1;
    if (child && (test->mode != server_mode || test->mode == SERVED_ONCE)) end_processes();
    if (test->mode != DIRECT && !server_refused && (child || start_server(test, outcome))) {
        send_request(test->request);
    } else if ((outcome->status = spawn(test->executable, test->arguments, test->environment, test->input, NULL))) {
        outcome->ending = NOT_STARTED;
        end_processes();
        return 1;
    }

    Reply reply = {0, 0, 0};
    int ending = watch(test->limit, outcome, &reply), status = reply.wait_status;
    if (ending != REPLIED || reply.must_restart) end_processes();
    if (test->mode == REUSED && !server_refused) {
        if (ending == EXITED) { /* It crashed, or did something that cannot be undone. */
            discard_output(outcome);
            failed_reuses++;
            test->mode = *batch.shim ? SERVED_ONCE : DIRECT;
            return 0;
        }
        reused_tests++;
    }
    if (ending == REPLIED || ending == EXITED) {
        outcome->status = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
        ending = !WIFSIGNALED(status) ? EXITED : WTERMSIG(status) == SIGXFSZ ? FLOODED : SIGNALLED;
        if (!collect(0, outcome) || !collect(1, outcome)) ending = FLOODED;
    }
    outcome->ending = ending;
    if (ending == TIMED_OUT || ending == FLOODED) {
        /* A sample is enough: how much there is depends on the moment of the kill. */
        size_t sizes[] = {outcome->streams[0].size, outcome->streams[1].size};
        discard_output(outcome);
        for (int i = 0; i < 2; i++) outcome->streams[i].size = sizes[i] < 4096 ? sizes[i] : 4096;
        outcome->status = 0;
    }
    return 1;
}
