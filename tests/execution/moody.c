/* Does what its first argument says. */
#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static int calls;

static void show_stack(void) {
    volatile unsigned long unset[512];
    for (int i = 0; i < 512; i++) printf("%lx ", unset[i]);
}

int main(int argc, char **argv, char **envp) {
    const char *mood = argc > 1 ? argv[1] : "";
#define IS(name) (!strcmp(mood, name))
    if IS("echo") for (int i = 0; i < argc; i++) printf("[%s]", argv[i]);
    if IS("cat") for (int c; (c = getchar()) != EOF;) putchar(c);
    if IS("env") while (*envp) puts(*envp++);
    if IS("count") printf("%d", ++calls);
    if IS("where") puts(getcwd(NULL, 0));
    if IS("parent") printf("%d", getppid());
    if IS("complain") fputs(argv[2], stderr);
    if IS("exit") return atoi(argv[2]);
    if IS("crash") *(volatile int *)0 = 1;
    if IS("abort") abort();
    if IS("group") kill(0, SIGTERM);
    if IS("spin") for (;;) continue;
    if IS("sleep") for (;;) pause();
    if IS("stop") raise(SIGSTOP);
    if IS("mute") for (close(1), close(2);;) continue;
    if IS("work") while (clock() < atof(argv[2]) * CLOCKS_PER_SEC) continue;
    if IS("flood") for (;;) puts("and again and again and again and again and again and again");
    if IS("fill") for (FILE *file = fopen("big", "w");;) fputs("and again and again and again", file);
    if IS("eat") return malloc((size_t)atoi(argv[2]) << 20) == NULL;
    if IS("unset") show_stack(), printf("%p %p", (void *)&mood, malloc(1));
    if IS("trace") ((char *)mmap(NULL, 8, PROT_WRITE, MAP_SHARED, 198, 0))[atoi(argv[2])] = 1;
    if IS("descriptors") for (int fd = 0; fd < 256; fd++) if (dup2(fd, fd) == fd) printf("%d ", fd);
    if IS("write") {
        FILE *file = fopen(argv[2], "a");
        return !file || fputs(argv[3], file) < 0;
    }
    if (IS("daemon") || IS("delegate")) {
        int ready[2];
        if (pipe(ready)) return 1;
        pid_t child = fork();
        if (!child) {
            setsid();
            close(ready[1]);
            while (IS("delegate")) continue;
            sleep(60);
            return 0;
        }
        close(ready[1]);
        if (read(ready[0], ready, 1)) return 1;
        if (argc > 2) printf("%d", child);
        if IS("delegate") pause();
    }
    if IS("alive") return kill(atoi(argv[2]), 0) == 0;
    return 0;
}
