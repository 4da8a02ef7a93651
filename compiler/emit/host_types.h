/* What the header of a kernel for patches and that of a kernel for devices have in common. */
#ifndef COURANT_EMIT_HOST_TYPES_H
#define COURANT_EMIT_HOST_TYPES_H

#include "compiler/emit/emitter.h"

const char *view_type(const program_t *program, bool is_output);
int carried_count(const program_t *program);
name_list_t array_members(const emitter_t *emitter); /* in NAME_arrays, of each host's array */

/* These two print under guards, so that any number of headers stand in one file. */
void print_status_type(GString *out);
void print_patch_types(const emitter_t *emitter, GString *out);

void print_host_counts(const emitter_t *emitter, GString *out); /* NAME_ghosts and the like */

#endif
