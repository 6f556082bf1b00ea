/* How many threads are worth starting. */
#pragma once

#include <stddef.h>

/* The CPUs that the process may run on, or its cgroup's quota if that is less. */
size_t cpus_available(void);

/* The number of CPUs that the cgroups' quotas allow, or SIZE_MAX if none has a quota. `groups` is the text of
 * /proc/self/cgroup, and is overwritten. `mounts` is where the hierarchies are mounted. */
size_t cpus_in_groups(const char *mounts, char *groups);
