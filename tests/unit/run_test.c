#include "base/cpus.h"
#include "support.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

Test(run, the_tightest_quota_of_a_cgroup_and_its_ancestors_counts)
{
    static const char *const files[][2] = {
        {"a/cpu.max", "250000 100000\n"},
        {"a/b/cpu.max", "max 100000\n"},
        {"cpuacct,cpu/cpu.cfs_quota_us", "50000\n"},
        {"cpuacct,cpu/cpu.cfs_period_us", "100000\n"},
        {"cpu.cfs_quota_us", "-1\n"},
    };
    char root[] = "/tmp/kgrep-cgroup-XXXXXX";
    cr_assert(mkdtemp(root) && chdir(root) == 0 && mkdir("a", 0700) == 0 && mkdir("a/b", 0700) == 0 &&
              mkdir("cpuacct,cpu", 0700) == 0);
    for (size_t i = 0; i < COUNT_OF(files); i++)
        write_file(files[i][0], files[i][1]);
    cr_expect_eq(cpus_in_groups(root, (char[]){"0::/a/b\n"}), 3);
    cr_expect_eq(cpus_in_groups(root, (char[]){"5:memory:/a\n4:cpuacct,cpu:/\n"}), 1);
    cr_expect_eq(cpus_in_groups(root, (char[]){"3:cpuset:/\n0::/\n"}), SIZE_MAX);
    for (size_t i = 0; i < COUNT_OF(files); i++)
        unlink(files[i][0]);
    cr_assert(rmdir("a/b") == 0 && rmdir("a") == 0 && rmdir("cpuacct,cpu") == 0 && rmdir(root) == 0);
}
