#include "logs/detect.h"

void detector_feed(struct detector *detector, struct slice lines, uint8_t terminator)
{
    int first = detector->custom ? STAMP_CUSTOM : STAMP_NONE + 1;
    int last = detector->custom ? STAMP_CUSTOM : STAMP_CUSTOM - 1;
    for (size_t at = 0; at < lines.size && detector->lines < DETECTION_LINES; detector->lines++) {
        struct slice line = {lines.bytes + at, line_after(lines.bytes, at, lines.size, terminator) - at};
        at += line.size;
        bool unindented = !line_is_indented(line);
        detector->unindented += unindented;
        for (int format = first; format <= last; format++) {
            struct stamp stamp;
            struct vote *vote = &detector->votes[format];
            if (stamp_find((enum stamp_format)format, detector->custom, line, &stamp))
                *vote = (struct vote){vote->lines + 1, vote->unindented + unindented,
                                      vote->positions + stamp.position};
        }
    }
}

enum stamp_format detector_verdict(const struct detector *detector)
{
    int best = STAMP_NONE;
    for (int format = STAMP_NONE + 1; format <= STAMP_CUSTOM; format++) {
        struct vote vote = detector->votes[format];
        struct vote leader = detector->votes[best];
        if (vote.lines > leader.lines || (vote.lines == leader.lines && vote.positions < leader.positions))
            best = format;
    }
    /* A date inside a few messages is not a format, unless the user says that it is. */
    bool common = best == STAMP_CUSTOM || 10 * detector->votes[best].unindented >= detector->unindented;
    return common ? (enum stamp_format)best : STAMP_NONE;
}
