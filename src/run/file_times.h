/* A file's timestamps and records, as far as they bear on how it is read. */
#pragma once

#include "logs/units.h"
#include "run/file_search.h"

/* Finds the format if the file's start is at hand, and with --sorted skips to the range. */
void file_times_begin(struct file_search *file, struct read_request *request);

/* Gives a job that has just been cut its clock and the time it inherits. False if the file turns out to
 * have no timestamps and needs them. */
bool file_times_stamp(struct file_search *file, struct chunk_job *job, struct searcher *searcher);

/* The same for a window's chunk, on any thread, by looking a little way back in the file. False if that
 * does not tell. */
bool file_times_stamp_window(struct chunk_job *job, struct searcher *searcher);

/* Sets `words` if the time options could not be applied to the file. */
void file_times_explain_failure(const struct file_search *file, struct error *words);

struct units job_units(const struct chunk_job *job, struct searcher *searcher);
struct timeline job_timeline(const struct chunk_job *job, struct searcher *searcher);
