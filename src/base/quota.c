#include "base/quota.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The rest of the first line of a file that begins with `label`. */
static bool find_line(const char *path, const char *label, char rest[PATH_MAX])
{
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    bool found = false;
    while (!found && fgets(rest, PATH_MAX, file))
        found = strncmp(rest, label, strlen(label)) == 0;
    fclose(file);
    if (found) {
        memmove(rest, rest + strlen(label), strlen(rest) - strlen(label) + 1);
        rest[strcspn(rest, "\n")] = '\0';
    }
    return found;
}

/* The positive number after `label`, divided by the next number if there is one. */
static double limit_in(const char *path, const char *label)
{
    char text[PATH_MAX], *end;
    if (!find_line(path, label, text))
        return INFINITY;
    const double limit = strtod(text, &end), period = strtod(end, NULL);
    return limit <= 0 ? INFINITY : period > 0 ? limit / period : limit;
}

/* The least limit in the file of that name, from the process's own group up to the root. */
static double group_limit(const char *name)
{
    char group[PATH_MAX], path[2 * PATH_MAX];
    double least = INFINITY;
    if (!find_line("/proc/self/cgroup", "0::", group))
        return least;
    for (;;) {
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/%s", group, name);
        least = fmin(least, limit_in(path, ""));
        char *last = strrchr(group, '/');
        if (!last)
            return least;
        *last = '\0';
    }
}

double quota_bytes(void)
{
    const double first_version = limit_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", "");
    const double available = 1024 * limit_in("/proc/meminfo", "MemAvailable:");
    return fmin(available, fmin(first_version, group_limit("memory.max")));
}

double quota_cores(void)
{
    return ceil(group_limit("cpu.max"));
}
