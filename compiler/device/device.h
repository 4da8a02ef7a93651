/* The back end for devices: an optimised program in; out, one header with a plain function of one
 * cell for each stage, valid as C11, C++17, CUDA and OpenCL C (docs/devices.md). */
#ifndef COURANT_DEVICE_DEVICE_H
#define COURANT_DEVICE_DEVICE_H

#include "compiler/emit/host_types.h"

emitted_t emit_device(const program_t *program, const char *name);

/* The rest is for the back end's own files. */

typedef struct {
  arena_t *arena;
  const program_t *program;
  const char *name;
  emitter_t rounded;   /* holds the constants that have the type of the fields */
  emitter_t precise;   /* and those that a kernel in floats keeps in doubles, for its profiles */
  c_scope_t reserved;  /* names that a device's language or the header has a use for */
  name_list_t members; /* of NAME_arrays, for each of the host's arrays */
  bool reads_coordinates, reads_gaps; /* known once the stages are printed */
} device_t;

static inline bool device_reads_places(const device_t *device) {
  return device->reads_coordinates || device->reads_gaps;
}

static inline bool device_reads_positions(const device_t *device) {
  return device_reads_places(device) && device->program->dimensions == 1 &&
         !device->program->equal_cells.source;
}

/* spelling.c */
c_scope_t keywords_of_devices(arena_t *arena, const char *more);   /* for a struct's members */
c_scope_t reserved_on_devices(arena_t *arena, const char *kernel); /* for a function's variables */
block_t device_block(GString *out, const char *indent, c_scope_t *scope, bool in_floats,
                     block_input_t *input, void *context);

/* Like printf, but an @ in the format stands for the kernel's name, and a ~ for the fields' type.
 */
void device_print(const device_t *device, GString *out, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* The context of a block from device_block starts with the device. */
static inline device_t *device_of(const block_t *block) { return *(device_t **)block->context; }

/* cell.c */
void print_cell_functions(device_t *device, GString *out);
const char *condition_text(device_t *device, ir_t uniform);

/* launch.c. After a routine that gives u_next comes the test of the equation's conditions on it. */
typedef LIST(const stage_t *) stage_list_t;
stage_list_t stages_launched(const program_t *program, const routine_t *routine);
halo_t cells_written(const stage_t *stage, const ir_field_t *output);
bool gives_number(const stage_t *stage);
void print_stage_ranges(const device_t *device, GString *out);
void print_launches(device_t *device, GString *out);

/* workspace.c */
const host_array_t *host_array_of(const program_t *program, const ir_field_t *field, int *index);
void print_temporary_function(const device_t *device, GString *out);
void print_workspace_size(const device_t *device, GString *out);

/* prepare.c, once all that uses constants has been printed. */
void print_constants_struct(device_t *device, GString *out);
void print_host_functions(device_t *device, GString *out);

#endif
