#include "logs/time/zone.h"

#include "base/ascii.h"
#include "logs/time/instant.h"

#include <limits.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum { AMBIGUOUS = INT16_MAX };

/* In minutes east of UTC, in the order of strcmp. They are those of the time zone database, and others that
 * Java still prints. Those that logs use as words (GET, SET) are left out. BST, CDT and PST each have a
 * second meaning in one country, and are taken for the usual one. */
static const struct abbreviation {
    char name[6];
    int16_t minutes;
} abbreviations[] = {
    {"ACDT", 630},  {"ACST", 570},      {"ADT", -180},      {"AEDT", 660},      {"AEST", 600},
    {"AKDT", -480}, {"AKST", -540},     {"AMT", AMBIGUOUS}, {"ART", -180},      {"AST", AMBIGUOUS},
    {"AWST", 480},  {"BRST", -120},     {"BRT", -180},      {"BST", 60},        {"CAT", 120},
    {"CDT", -300},  {"CEST", 120},      {"CET", 60},        {"CLST", -180},     {"CLT", -240},
    {"COT", -300},  {"CST", AMBIGUOUS}, {"EAT", 180},       {"ECT", AMBIGUOUS}, {"EDT", -240},
    {"EEST", 180},  {"EET", 120},       {"EST", -300},      {"GMT", 0},         {"GST", AMBIGUOUS},
    {"HDT", -540},  {"HKT", 480},       {"HST", -600},      {"ICT", 420},       {"IDT", 180},
    {"IRST", 210},  {"IST", AMBIGUOUS}, {"JST", 540},       {"KST", 540},       {"MDT", -360},
    {"MEST", 120},  {"MESZ", 120},      {"MET", 60},        {"MEZ", 60},        {"MSK", 180},
    {"MST", -420},  {"MYT", 480},       {"NDT", -150},      {"NPT", 345},       {"NST", -210},
    {"NZDT", 780},  {"NZST", 720},      {"PDT", -420},      {"PHT", 480},       {"PKT", 300},
    {"PST", -480},  {"SAST", 120},      {"SGT", 480},       {"SST", AMBIGUOUS}, {"TRT", 180},
    {"UT", 0},      {"UTC", 0},         {"WAT", 60},        {"WEST", 60},       {"WET", 0},
    {"WIB", 420},   {"WIT", 540},       {"WITA", 480},      {"Z", 0},
};

static int compare_names(const void *name, const void *entry)
{
    return memcmp(name, ((const struct abbreviation *)entry)->name, sizeof abbreviations->name);
}

static const struct abbreviation *find_abbreviation(struct slice name)
{
    char padded[sizeof abbreviations->name] = "";
    /* This rejects most other words at once. */
    if (name.size == 0 || name.size > 4 || !ascii_among(name.bytes[name.size - 1], "TCKZBA"))
        return NULL;
    memcpy(padded, name.bytes, name.size);
    return bsearch(padded, abbreviations, COUNT_OF(abbreviations), sizeof *abbreviations, compare_names);
}

bool zone_is_abbreviation(struct slice name)
{
    return find_abbreviation(name) != NULL;
}

static void load_local_zone(struct local_zone *local)
{
    enum { HALF_A_YEAR = 182 * DAY };
    char path[PATH_MAX] = "";
    const char *place = getenv("TZ");
    if (!place)
        place = readlink("/etc/localtime", path, sizeof path - 1) > 0 ? path : "";
    const char *folder = strstr(place, "zoneinfo/");
    snprintf(local->place, sizeof local->place, "%.*s", LONGEST_ZONE_NAME - 1,
             folder ? folder + strlen("zoneinfo/") : place + (*place == ':'));

    /* Midwinter and midsummer of this year. */
    time_t now = time(NULL);
    struct tm parts = {0};
    gmtime_r(&now, &parts);
    time_t new_year = now - (time_t)parts.tm_yday * DAY;
    for (int season = 0; season < 2; season++) {
        if (!localtime_r(&(time_t){new_year + (time_t)season * HALF_A_YEAR}, &parts))
            continue;
        snprintf(local->seasons[season].name, sizeof local->seasons->name, "%s", parts.tm_zone);
        local->seasons[season].offset = (int)parts.tm_gmtoff;
    }
    local->is_loaded = true;
}

static enum zone_meaning read_place(const struct local_zone *local, struct slice name, int *offset)
{
    static const char *const areas[] = {"Africa/", "America/", "Asia/",   "Atlantic/", "Australia/",
                                        "Etc/",    "Europe/",  "Indian/", "Pacific/",  "US/"};
    *offset = 0;
    if (slice_equals(name, slice_of("Etc/UTC")) || slice_equals(name, slice_of("Etc/GMT")))
        return ZONE_OFFSET;
    for (size_t i = 0; i < COUNT_OF(areas); i++)
        if (slice_starts_with(name, areas[i]))
            return slice_equals(name, slice_of(local->place)) ? ZONE_LOCAL : ZONE_AMBIGUOUS;
    return ZONE_NONE;
}

enum zone_meaning zone_read(struct local_zone *local, struct slice name, int *offset)
{
    if (!local->is_loaded)
        load_local_zone(local);
    if (name.size > sizeof local->seasons->name - 1 || (name.size > 2 && name.bytes[2] == '/') ||
        (name.size > 3 && name.bytes[3] == '/'))
        return read_place(local, name, offset);
    for (size_t season = 0; season < 2; season++) {
        const char *own = local->seasons[season].name;
        if ((uint8_t)own[0] != name.bytes[0] || !slice_equals(name, slice_of(own)))
            continue;
        /* A zone with only one name may have had other offsets in other years, which only its own rules
         * know. */
        *offset = local->seasons[season].offset;
        return strcmp(own, local->seasons[!season].name) == 0 && *offset != 0 ? ZONE_LOCAL : ZONE_OFFSET;
    }
    const struct abbreviation *known = find_abbreviation(name);
    *offset = known ? known->minutes * MINUTE : 0;
    return !known ? ZONE_NONE : known->minutes == AMBIGUOUS ? ZONE_AMBIGUOUS : ZONE_OFFSET;
}
