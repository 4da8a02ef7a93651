/* A job in; out, whether a child process could do it without crashing or looping for ever.
 *
 * NetCDF-4 has no checksum on the lists of each variable's dimensions, and damage there makes the
 * library do either. So a child reads a file's structure before we do. */
#ifndef COURANT_SUPPORT_CHILD_H
#define COURANT_SUPPORT_CHILD_H

#include <stdbool.h>

/* The job returns whether it succeeded. True too if no child can be started or waited for. */
bool succeeds_in_child(bool (*job)(const void *context), const void *context);

#endif
