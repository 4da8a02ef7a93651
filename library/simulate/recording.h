/* A simulation that is ready in; out, its run to the end, with the files and pictures that the
 * command line asks for. */
#ifndef COURANT_LIBRARY_SIMULATE_RECORDING_H
#define COURANT_LIBRARY_SIMULATE_RECORDING_H

#include "library/formats/restart.h"

typedef struct {
  simulation_t *simulation;
  columns_t quantities;
  double every;             /* or 0 */
  const restart_t *restart; /* or NULL */
} recording_t;

/* Finds out now, and not after a long run, whether they can be made. */
exit_status_t check_outputs(context_t *context);

exit_status_t record_run(context_t *context, const recording_t *recording);

#endif
