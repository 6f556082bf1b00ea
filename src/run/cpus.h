/* How many threads are worth starting. */
#pragma once

#include <stddef.h>

/* The CPUs that the process may run on, or its cgroup's quota if that is less. */
size_t cpus_available(void);

/* The CPUs that the quotas allow to the cgroup `group` ("/a/b") of a hierarchy mounted at `root`, and to
 * its ancestors; SIZE_MAX if none has a quota. */
size_t cpus_in_quota(const char *root, const char *group);
