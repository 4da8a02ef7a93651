#include "library/formats/run_notes.h"

#include "library/formats/restart_edits.h"

static const char *checksum_of_texts(arena_t *arena, const simulation_t *simulation) {
  GString *texts = arena_string(arena);
  FOR_EACH (source, simulation->program->sources) g_string_append(texts, span_text(arena, *source));
  g_string_append(texts, span_text(arena, simulation->instance->problem->problem.equation->span));
  return arena_adopt(arena, g_compute_checksum_for_string(G_CHECKSUM_SHA256, texts->str, -1),
                     g_free);
}

bool notes_have_chosen_step(const json_t *notes) {
  return json_is_true(json_object_get(notes, "step_is_chosen"));
}

bool notes_have_same_texts(arena_t *arena, const json_t *notes, const simulation_t *simulation) {
  return g_strcmp0(json_string_value(json_object_get(notes, "texts")),
                   checksum_of_texts(arena, simulation)) == 0;
}

json_t *run_notes(arena_t *arena, const simulation_t *simulation) {
  courant_step_caps caps = simulation->solver->caps;
  json_t *ranges = json_array();
  for (int k = 0; k < simulation->program->unknown_names.count; k++)
    json_array_append_new(ranges, json_pack("[f, f]", simulation->first_ranges[k].lowest,
                                            simulation->first_ranges[k].highest));
  return json_pack("{s:[f, f, f], s:o, s:b, s:s, s:o}", "step_caps", caps.courant_number,
                   caps.diffusion_number, caps.dt, "first_ranges", ranges, "step_is_chosen",
                   simulation->step_is_chosen, "texts", checksum_of_texts(arena, simulation),
                   "described", described_settings(arena, simulation->instance));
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
