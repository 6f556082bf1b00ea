#include "base/cpus.h"

#include "base/bytes.h"
#include "base/limits.h"

#include <fcntl.h>
#include <limits.h>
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

/* The CPUs that one cgroup's quota allows, or SIZE_MAX. Version 2 has "QUOTA PERIOD" in one file, and version
 * 1 has a file for each. */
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

/* The least quota of the cgroup `group` ("/a/b") and its ancestors, in a hierarchy mounted at `root`. */
static size_t cpus_in_quota(const char *root, const char *group)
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

/* Whether "cpu" is in a list of controllers such as "cpu,cpuacct". */
static bool lists_cpu(const char *controllers)
{
    for (size_t length; *controllers; controllers += length + (controllers[length] == ','))
        if ((length = strcspn(controllers, ",")) == strlen("cpu") && strncmp(controllers, "cpu", length) == 0)
            return true;
    return false;
}

size_t cpus_in_groups(const char *mounts, char *groups)
{
    size_t cpus = SIZE_MAX;
    for (char *line; (line = strsep(&groups, "\n"));) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (line && !*controllers)
            cpus = size_min(cpus, cpus_in_quota(mounts, line));
        /* Version 1 mounts controllers together, under their names in either order, and usually with a link
         * for each. */
        const char *folders[] = {"cpu", "cpu,cpuacct", controllers};
        for (size_t i = 0; line && lists_cpu(controllers) && i < COUNT_OF(folders); i++) {
            char root[PATH_MAX];
            snprintf(root, sizeof root, "%s/%s", mounts, folders[i]);
            cpus = size_min(cpus, cpus_in_quota(root, line));
        }
    }
    return cpus;
}

size_t cpus_available(void)
{
    long count = system_cpu_count();
    size_t cpus = count > 0 ? size_min((size_t)count, LIMIT_THREADS) : 1;
    char groups[SMALL_FILE_BYTES];
    return cpus > 1 && read_small_file("/proc/self", "cgroup", groups)
               ? size_min(cpus, cpus_in_groups("/sys/fs/cgroup", groups))
               : cpus;
}
