/* A simulation that is ready in; out, its run, with the files and pictures that the options ask
 * for. */
#ifndef COURANT_LIBRARY_SIMULATE_RECORDING_H
#define COURANT_LIBRARY_SIMULATE_RECORDING_H

#include "library/formats/restart.h"

typedef struct {
  simulation_t *simulation;
  name_list_t outputs;
  columns_t quantities;
  double every;             /* or 0 */
  const restart_t *restart; /* or NULL */
  LIST(dataset_t *) datasets;
  struct run_plots *plots; /* NULL until the recording has begun */
  double frame_interval, next_frame;
  bool is_over; /* its files are closed, or could not be written */
} recording_t;

/* Finds out now, and not after a long run, whether they can be made. */
courant_outcome check_outputs(context_t *context, name_list_t outputs);

/* Steps until the time is `t` or the count of steps is `last_step`, and keeps the states that are
 * due on the way. */
courant_outcome record_until(context_t *context, recording_t *recording, double t,
                             long long last_step);

/* Steps to the end, and writes everything. */
courant_outcome record_to_end(context_t *context, recording_t *recording);

#endif
