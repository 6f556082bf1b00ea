/* How many threads are worth starting. */
#pragma once

#include <stddef.h>

/* The CPUs that the process may run on, or its cgroup's quota if that is less. */
size_t cpus_available(void);

/* The CPUs that the quotas allow to the cgroups, which are listed as in /proc/self/cgroup and mounted under
 * `mounts`; SIZE_MAX if none has a quota. The list is overwritten. */
size_t cpus_in_groups(const char *mounts, char *groups);
