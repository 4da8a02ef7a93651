#include "compiler/lower/open_fields.h"

#include "compiler/check/check.h"
#include "compiler/lower/lower.h"
#include "compiler/lower/lowering.h"

static bool reads_field(const declaration_t *equation, const ast_expr_t *expr) {
  if (expr->kind == AST_NAME)
    return expr->meaning && expr->meaning->tag == MEANS_PARAM &&
           equation->parameters.items[expr->meaning->slot].varies;
  FOR_EACH (argument, expr->args)
    if (reads_field(equation, *argument)) return true;
  return expr->base && reads_field(equation, expr->base);
}

bool is_open_field(const declaration_t *equation, const ast_expr_t *reference, int index) {
  const parameter_t *field = &equation->parameters.items[index];
  return field->varies && !reads_field(equation, field->default_value) &&
         !(reference && referenced_argument(reference, index));
}

bool is_constant_open_field(arena_t *arena, const instance_t *instance, int index) {
  if (!is_open_field(instance->equation, instance->problem->problem.equation, index)) return false;
  lowering_t lowering = lowering_for(diagnostics_create(arena), instance);
  span_t span = instance->equation->parameters.items[index].name.span;
  ir_t value = equation_field(&lowering, index, profile_place(&lowering), span);
  return !ir_depends(ir_reduce(OP_ADD, value), ON_POSITION);
}

/* `usual` times 1 + shape, or the shape itself where `usual` is 0. */
static ast_expr_t *made_uneven(arena_t *arena, ast_expr_t *usual, ast_expr_t *shape) {
  span_t span = usual->span;
  ast_expr_t *zero = ast_leaf(arena, AST_NUMBER, (ast_name_t){"0", span});
  ast_expr_t *change = ast_operation(arena, OP_MUL, span, usual, shape, NULL);
  return ast_operation(arena, OP_SELECT, span, ast_operation(arena, OP_EQ, span, zero, usual, NULL),
                       shape, ast_operation(arena, OP_ADD, span, usual, change, NULL));
}

const ast_expr_t *with_shaped_field(arena_t *arena, const declaration_t *equation,
                                    const ast_expr_t *reference, int field, ast_expr_t *shape) {
  ast_expr_t **arguments = ARENA_NEW(arena, ast_expr_t *, equation->parameters.count);
  for (int k = 0; reference && k < equation->parameters.count; k++)
    arguments[k] = (ast_expr_t *)referenced_argument(reference, k);
  arguments[field] = made_uneven(arena, equation->parameters.items[field].default_value, shape);
  meaning_t *meanings = ARENA_NEW(arena, meaning_t, 2);
  meanings[0] = (meaning_t){MEANS_DECLARATION, .declaration = equation};
  meanings[1] = (meaning_t){MEANS_DECLARATION, .arguments = arguments};
  ast_expr_t *name = ast_leaf(arena, AST_NAME, equation->syntax->name),
             *call = ast_branch(arena, AST_CALL, name->span, name, (ast_list_t){0});
  name->meaning = &meanings[0];
  call->meaning = &meanings[1];
  return call;
}

/* It lies between 1/12 and 1/4. Each field has its own phase. */
static const char *wave_text(arena_t *arena, int phase, int dimensions) {
  GString *text = arena_string(arena);
  for (int axis = 0; axis < dimensions; axis++)
    g_string_append_printf(text, "%ssin(2*pi*%s + %d)", axis ? "*" : "", axis_name(axis),
                           phase + axis);
  return arena_printf(arena, "(2 + %s)/12", text->str);
}

static ast_expr_t *checked_shape(arena_t *arena, const char *shape) {
  library_t *library = library_create(diagnostics_create(arena), &(embedded_file_t){0});
  const char *text =
      arena_printf(arena, "equation shapes { unknown u; flux = u; field shape = %s }", shape);
  return check_private(library, text)->declarations.items[0]->parameters.items[0].default_value;
}

smooth_fields_t with_smooth_fields(arena_t *arena, const instance_t *instance) {
  const declaration_t *equation = instance->equation;
  smooth_fields_t fields = {.reference = instance->problem->problem.equation};
  GString *names = arena_string(arena), *formulas = arena_string(arena);
  for (int k = 0; k < equation->parameters.count; k++) {
    if (!is_constant_open_field(arena, instance, k)) continue;
    const parameter_t *field = &equation->parameters.items[k];
    double usual =
        lower_constant(diagnostics_create(arena), field->default_value, equation, instance->params);
    const char *joint = fields.count++ ? " and " : "",
               *wave = wave_text(arena, fields.count, instance->dimensions);
    const char *shape = usual == 0 ? wave : arena_printf(arena, "-%s", wave);
    fields.reference =
        with_shaped_field(arena, equation, fields.reference, k, checked_shape(arena, shape));
    g_string_append_printf(names, "%s%s", joint, field->name.text);
    g_string_append_printf(formulas, "%s%s = ", joint, field->name.text);
    if (usual == 0)
      g_string_append(formulas, wave);
    else if (usual == 1)
      g_string_append_printf(formulas, "1 - %s", wave);
    else
      g_string_append_printf(formulas, "(%s)*(1 - %s)",
                             span_text(arena, field->default_value->span), wave);
  }
  fields.names = names->str;
  fields.formulas = formulas->str;
  return fields;
}
