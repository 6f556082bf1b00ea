#include "run/cpus.h"

#include "base/bytes.h"
#include "base/limits.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

enum { SMALL_FILE_BYTES = 4096 };

static bool read_small_file(const char *directory, const char *name, char *text)
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s", directory, name);
    int descriptor = length < PATH_MAX ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return false;
    ssize_t size = read(descriptor, text, SMALL_FILE_BYTES - 1);
    close(descriptor);
    text[size > 0 ? size : 0] = '\0';
    return size > 0;
}

/* Version 2 has "QUOTA PERIOD" in one file, and version 1 has a file for each. */
static size_t quota_of(const char *directory)
{
    char text[SMALL_FILE_BYTES];
    char *rest = text;
    bool joined = read_small_file(directory, "cpu.max", text);
    long quota = joined || read_small_file(directory, "cpu.cfs_quota_us", text) ? strtol(text, &rest, 10) : 0;
    if (quota <= 0 || (!joined && !read_small_file(directory, "cpu.cfs_period_us", rest = text)))
        return SIZE_MAX;
    long period = strtol(rest, NULL, 10);
    return period > 0 ? (size_t)((quota - 1) / period + 1) : SIZE_MAX;
}

size_t cpus_in_quota(const char *root, const char *group)
{
    size_t cpus = SIZE_MAX;
    char directory[PATH_MAX];
    snprintf(directory, sizeof directory, "%s%s/", root, strcmp(group, "/") == 0 ? "" : group);
    for (char *slash; (slash = strrchr(directory + strnlen(root, PATH_MAX - 1), '/'));) {
        *slash = '\0';
        cpus = size_min(cpus, quota_of(directory));
    }
    return cpus;
}

size_t cpus_available(void)
{
    cpu_set_t allowed;
    size_t cpus =
        sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : LIMIT_THREADS;
    char groups[SMALL_FILE_BYTES];
    char *rest = cpus > 1 && read_small_file("/proc/self", "cgroup", groups) ? groups : NULL;
    for (char *line; (line = strsep(&rest, "\n"));) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (line && !*controllers)
            cpus = size_min(cpus, cpus_in_quota("/sys/fs/cgroup", line));
        else if (line && (strcmp(controllers, "cpu") == 0 || strstr(controllers, "cpu,")))
            cpus = size_min(cpus, cpus_in_quota("/sys/fs/cgroup/cpu", line));
    }
    return cpus;
}
