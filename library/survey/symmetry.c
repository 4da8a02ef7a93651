/* A wider model in; out, a note if the mirrored problem does not give the mirrored result. A wave
 * speed, a coefficient or a source that is taken one cell off shows here, and often nowhere else.
 */
#include "library/survey/survey.h"

#include "library/trials/invariants/mirror.h"

remark_t survey_symmetry(lab_t *lab, const wider_model_t *model) {
  (void)lab;
  symmetry_t found = trial_symmetry(model->rig, (mirror_trial_t){.states = model->states});
  if (!found.evidence) return (remark_t){0};
  return (remark_t){REMARK_NOTE, "symmetry", .finding = "is not symmetric",
                    .evidence = found.evidence};
}
