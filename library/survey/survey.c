#include "library/survey/survey.h"

#include <string.h>

enum { MOST_STATES = 8, SAMPLES = 16 };

static const char WIDER_MODELS[] = "library/trials/models/wider.cfl";

static state_t initial_state(const wider_model_t *model, courant_place place) {
  state_t state = {{0}};
  for (place.unknown = 0; place.unknown < model->rig->unknown_count; place.unknown++)
    state.values[place.unknown] = profile_at(&model->problem->initial, &place, NULL);
  return state;
}

void fill_with_initial_data(const wider_model_t *model, const torus_t *torus, double *values) {
  const torus_plan_t *plan = &torus->plan;
  for (int point = 0; point < torus->points; point++) {
    courant_place place = torus_place(torus, point);
    place.x /= plan->cells[0] * plan->widths[0];
    place.y /= plan->cells[1] * plan->widths[1];
    place.z /= plan->cells[2] * plan->widths[2];
    state_t state = initial_state(model, place);
    for (int k = 0; k < model->rig->unknown_count; k++)
      values[k * torus->points + point] = state.values[k];
  }
}

static bool is_among(states_t states, state_t state) {
  FOR_EACH (known, states) {
    bool is_equal = true;
    for (int k = 0; k < LIMIT_UNKNOWNS; k++) is_equal &= known->values[k] == state.values[k];
    if (is_equal) return true;
  }
  return false;
}

/* Those on the cube's diagonal. */
static states_t states_of(arena_t *arena, const wider_model_t *model) {
  states_t states = {0};
  for (int k = 0; k < SAMPLES && states.count < MOST_STATES; k++) {
    double x = (k + 0.5) / SAMPLES;
    state_t state = initial_state(model, (courant_place){.x = x, .y = x, .z = x});
    if (!is_among(states, state)) LIST_PUSH(arena, states, state);
  }
  return states;
}

/* What an inconsistent scheme does besides is of no interest. */
static void survey_model(lab_t *lab, const wider_model_t *model, remarks_t *remarks) {
  static remark_t (*const parts[])(lab_t *, const wider_model_t *) = {
      survey_consistency, survey_stability, survey_order,
      survey_symmetry,    survey_units,     survey_variation};
  for (size_t k = 0; k < G_N_ELEMENTS(parts); k++) {
    remark_t remark = parts[k](lab, model);
    if (!remark.finding || lab_has_failed(lab)) continue;
    remark.model = model->rig->request.name;
    LIST_PUSH(lab->arena, *remarks, remark);
    if (parts[k] == survey_consistency) return;
  }
}

static void survey_problem(lab_t *lab, declaration_t *problem, remarks_t *remarks) {
  if (!check_declaration(lab->models, problem)) g_error("%s", lab->models->log->text->str);
  wider_model_t model = {
      .rig = lab_rig(lab, (rig_request_t){.equation = problem->problem.equation,
                                          .name = problem->syntax->description,
                                          .dimensions = problem->problem.dimensions})};
  if (!model.rig) return;
  model.problem = lower_problem(lab->log, problem, (overrides_t){0});
  model.states = states_of(lab->arena, &model);
  survey_model(lab, &model, remarks);
}

remarks_t survey_scheme(lab_t *lab) {
  remarks_t remarks = {0};
  FOR_EACH (module, lab->models->catalogue)
    FOR_EACH (declaration, (*module)->declarations)
      if (strcmp((*module)->source->path, WIDER_MODELS) == 0 &&
          (*declaration)->syntax->kind == DECL_PROBLEM)
        survey_problem(lab, *declaration, &remarks);
  return remarks;
}
