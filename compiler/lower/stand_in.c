#include "compiler/lower/stand_in.h"

static bool is_state(value_t value) {
  return value.number.node && ir_depends(value.number, ON_FIELDS);
}

ir_t stand_in_for_flux(lowering_t *lowering, const ast_expr_t *name, const value_t *frame) {
  const declaration_t *function = name->meaning->declaration;
  if (!lowering->request || !lowering->request->stands_in_for_fluxes || !function->reads_members ||
      function->parameters.count < 2 || !is_state(frame[0]) || !is_state(frame[1]))
    return (ir_t){0};
  ast_expr_t exact = *name;
  exact.meaning = &(meaning_t){MEANS_BUILTIN, .builtin = BUILTIN_GODUNOV};
  return apply_builtin(lowering, &exact,
                       (ir_list_t){(ir_t[]){frame[0].number, frame[1].number}, 2});
}
