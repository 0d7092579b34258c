/* Keeps the tests' folders as they were at the start. inotify says what a test has touched, so a
   test that writes nothing costs one system call. */
#include "scratch.h"
#include "launch.h"

#include <dirent.h>
#include <limits.h>
#include <sys/inotify.h>

/* 9 September 2001: in the past on every machine, so that make sees no clock skew. */
enum { FIXED_TIME = 1000000000 };
enum { EDITS = IN_MODIFY | IN_ATTRIB | IN_CLOSE_WRITE,
       CHANGES = EDITS | IN_CREATE | IN_DELETE | IN_MOVE | IN_DELETE_SELF | IN_MOVE_SELF };

typedef struct { char *path; uint32_t kind; struct timespec time; Text content; int watch; } Entry;

static Entry *entries; /* Sorted by path, so a folder comes before what it holds. */
static uint32_t entry_count, *folders, folder_count;
static int notices = -1, removed_hard_link;
static dev_t device;

static void stamp(const char *path, time_t time) {
    struct timespec times[] = {{time, 0}, {time, 0}};
    utimensat(AT_FDCWD, path, times, AT_SYMLINK_NOFOLLOW);
}

static void write_file(const char *path, Text content, mode_t mode, struct timespec time) {
    struct timespec times[] = {time, time};
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, mode);
    if (file < 0 || !write_all(file, content.bytes, content.size)) fail("write", path);
    futimens(file, times);
    close(file);
}

static mode_t mode_of(const Entry *entry) { return entry->kind == PLAIN_FILE ? 0644 : 0755; }

/* Follows no link and enters no other file system. */
static void remove_at(int parent, const char *name) {
    struct stat status;
    if (fstatat(parent, name, &status, AT_SYMLINK_NOFOLLOW)) return;
    if (!S_ISDIR(status.st_mode)) {
        removed_hard_link |= status.st_nlink > 1;
        unlinkat(parent, name, 0);
        return;
    }
    if (status.st_dev != device) return;
    fchmodat(parent, name, 0700, 0);
    DIR *folder = fdopendir(openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
    if (!folder) return;
    for (struct dirent *entry; (entry = readdir(folder));)
        if (strcmp(entry->d_name, ".") && strcmp(entry->d_name, "..")) remove_at(dirfd(folder), entry->d_name);
    closedir(folder);
    unlinkat(parent, name, AT_REMOVEDIR);
}

static void remove_tree(const char *path) { remove_at(AT_FDCWD, path); }

/* In the sandbox the folder is a file system of its own, which the kernel drops sooner than we could empty it. */
void discard_scratch(void) {
    char parent[PATH_MAX];
    struct stat status;
    snprintf(parent, sizeof parent, "%s/..", batch.top);
    if (stat(parent, &status) || status.st_dev == device) remove_tree(batch.top);
}

static void forget_notices(void) {
    static char ignored[65536];
    while (notices >= 0 && read(notices, ignored, sizeof ignored) > 0) continue;
}

static void build(void) {
    for (Entry *entry = entries; entry < entries + entry_count; entry++) {
        if (entry->kind == FOLDER) {
            if (mkdir(entry->path, 0755) && errno != EEXIST) fail("create", entry->path);
            chmod(entry->path, 0755);
        } else if (entry->kind == LINK) {
            if (symlink(entry->content.bytes, entry->path)) fail("create", entry->path);
            stamp(entry->path, FIXED_TIME);
        } else {
            write_file(entry->path, entry->content, mode_of(entry), entry->time);
        }
    }
    for (uint32_t i = 0; i < folder_count; i++) {
        Entry *folder = &entries[folders[i]];
        stamp(folder->path, FIXED_TIME);
        if (notices >= 0 && (folder->watch = inotify_add_watch(notices, folder->path, CHANGES)) < 0) {
            close(notices);
            notices = -1;
        }
    }
    forget_notices();
}

void load_scratch(char **cursor) {
    struct stat status;
    if (stat(batch.top, &status)) fail("find", batch.top);
    device = status.st_dev;
    entry_count = take_word(cursor);
    entries = resize(NULL, entry_count * sizeof *entries);
    folders = resize(NULL, entry_count * sizeof *folders);
    for (uint32_t i = 0; i < entry_count; i++) {
        entries[i].path = take_text(cursor).bytes;
        entries[i].kind = take_word(cursor);
        uint32_t seconds = take_word(cursor);
        entries[i].time = (struct timespec){seconds ? seconds : FIXED_TIME, take_word(cursor)};
        entries[i].content = take_text(cursor);
        if (entries[i].kind == FOLDER) folders[folder_count++] = i;
    }
    notices = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    build();
}

void add_test_file(char *path, Text content, uint32_t position) {
    char *below = path + strlen(batch.working_folder);
    for (char *slash = below; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = 0;
        mkdir(path, 0755);
    }
    write_file(path, content, 0644, (struct timespec){FIXED_TIME + 60 * (position + 1), 0});
    for (char *slash = below; slash; *slash = '/', slash = strchr(slash + 1, '/')) {
        *slash = 0;
        stamp(path, FIXED_TIME);
    }
}

static int compare_path(const void *path, const void *entry) { return strcmp(path, ((const Entry *)entry)->path); }

/* Returns the entry that a notice is about, or NULL with `path` set if the test created it. */
static Entry *subject_of(const struct inotify_event *notice, Entry **folder, char *path) {
    *folder = NULL;
    for (uint32_t i = 0; i < folder_count && !*folder; i++)
        if (entries[folders[i]].watch == notice->wd) *folder = &entries[folders[i]];
    if (!*folder) return entries; /* The queue has overflowed: treat the top as changed. */
    if (!notice->len) return *folder;
    snprintf(path, PATH_MAX, "%s/%s", (*folder)->path, notice->name);
    return bsearch(path, entries, entry_count, sizeof *entries, compare_path);
}

/* Returns 0 if it takes a rebuild. An entry that was removed is not simply put back, since that
   would change the order in which its folder is listed. */
static int undo_changes(void) {
    static char queue[1 << 18] __attribute__((aligned(8)));
    char path[PATH_MAX];
    Entry *folder;
    ssize_t size = read(notices, queue, sizeof queue);
    if (size < 0) return errno == EAGAIN;
    if (size > (ssize_t)sizeof queue - 1024) return 0;
    removed_hard_link = 0;
    /* Look at every notice before acting on one: a folder may have been swapped for a link. */
    for (int acting = 0; acting < 2; acting++) {
        const struct inotify_event *notice, *last = NULL;
        for (char *at = queue; at < queue + size; at += sizeof *notice + notice->len, last = notice) {
            notice = (const struct inotify_event *)at;
            if (acting && last && last->wd == notice->wd && last->len == notice->len &&
                !memcmp(last->name, notice->name, notice->len))
                continue;
            Entry *entry = subject_of(notice, &folder, path);
            if (!acting) {
                if (entry && (entry->kind == LINK || notice->mask & ~(EDITS | IN_ISDIR))) return 0;
            } else if (!entry) {
                struct stat left;
                remove_tree(path);
                if (!lstat(path, &left) || errno != ENOENT) return 0;
                stamp(folder->path, FIXED_TIME);
            } else if (chmod(entry->path, mode_of(entry))) {
                return 0;
            } else if (entry->kind == FOLDER) {
                stamp(entry->path, FIXED_TIME);
            } else {
                write_file(entry->path, entry->content, mode_of(entry), entry->time);
            }
        }
    }
    forget_notices();
    return !removed_hard_link; /* An input may have been changed under its other name. */
}

void restore_scratch(void) {
    if (notices >= 0 && undo_changes()) return;
    end_processes(); /* A server's working folder is about to go. */
    remove_tree(batch.top);
    build();
}
