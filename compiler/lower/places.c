#include "compiler/lower/places.h"

static bool is_place_argument(builtin_t builtin, int position, int count) {
  switch (builtin) {
  case BUILTIN_FLUX:
  case BUILTIN_DIFFUSIVITY:
  case BUILTIN_FLOW: return position == 1;
  case BUILTIN_SPEED: return position == 2;
  case BUILTIN_SOURCE: return position < count - 1;
  default: return false;
  }
}

/* A field that a scheme carries or solves for may hold places, unless it is also the state. */
static bool is_made_of_states(const lowering_t *lowering, ir_t value, ir_t state) {
  ir_t first = ir_part(value, OP_VECTOR, 0);
  if (ir_is(first, OP_READ) && first.node == ir_part(state, OP_VECTOR, 0).node) return true;
  ir_list_t nodes = ir_nodes_of(value);
  FOR_EACH (e, nodes) {
    const ir_field_t *field = e->node->field;
    if (field && field->role == FIELD_STATE &&
        field->slot < lowering->equation->equation.unknown_count)
      return true;
  }
  return false;
}

bool places_fit(lowering_t *lowering, const ast_expr_t *name, ir_list_t arguments, span_t call) {
  builtin_t builtin = name->meaning->builtin;
  for (int k = 1; k < arguments.count && lowering->here.in_scheme; k++) {
    ir_t place = arguments.items[k];
    if (!is_place_argument(builtin, k, arguments.count) || ir_depends(place, ON_POSITION)) continue;
    bool is_state = is_made_of_states(lowering, place, arguments.items[0]);
    if (is_state)
      report_error(lowering->log, call, "argument %d of '%s' is a place, but this gives it a state",
                   k + 1, name->name.text);
    else if (!ir_varies(place) && ir_depends(place, ON_TIME | ON_DT))
      report_warning(lowering->log, call,
                     "argument %d of '%s' is a place, but this gives it a time", k + 1,
                     name->name.text);
    else
      continue;
    report_help(lowering->log, "write %s%s", builtin_info[builtin].usage,
                builtin == BUILTIN_FLUX && is_state
                    ? "; a flux between two states is a function such as rusanov(l, r)"
                    : "");
    if (is_state) return false;
  }
  return true;
}
