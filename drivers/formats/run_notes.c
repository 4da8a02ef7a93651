#include "drivers/formats/run_notes.h"

json_t *run_notes(const simulation_t *simulation) {
  courant_step_caps caps = simulation->solver->caps;
  json_t *ranges = json_array();
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    json_array_append_new(ranges, json_pack("[f, f]", simulation->first_ranges[k].lowest,
                                            simulation->first_ranges[k].highest));
  return json_pack("{s:[f, f, f], s:o}", "step_caps", caps.courant_number, caps.diffusion_number,
                   caps.dt, "first_ranges", ranges);
}

void adopt_run_notes(simulation_t *simulation, json_t *notes, bool same_timing) {
  courant_step_caps caps;
  json_t *ranges = NULL;
  if (json_unpack(notes, "{s:[F, F, F], s:o}", "step_caps", &caps.courant_number,
                  &caps.diffusion_number, &caps.dt, "first_ranges", &ranges) != 0)
    return;
  if (same_timing) simulation->solver->caps = caps;
  simulation->has_first_ranges = true;
  for (int k = 0; k < simulation->program->unknown_names.count; k++) {
    range_t *range = &simulation->first_ranges[k];
    simulation->has_first_ranges &= json_unpack(json_array_get(ranges, (size_t)k), "[F, F]",
                                                &range->lowest, &range->highest) == 0;
  }
}
