/* A checked call in; out, the IR of its callee's body on its arguments. */
#include "compiler/lower/lowering.h"

#include "compiler/algebra/limited.h"
#include "compiler/algebra/secant.h"
#include "compiler/analysis/limiter.h"
#include "compiler/ir/derive.h"
#include "compiler/lower/places.h"
#include "compiler/lower/slopes.h"
#include "compiler/lower/stand_in.h"
#include "compiler/support/limits.h"
#include "compiler/support/words.h"

static bool is_open(value_t value) { return !value.number.node && !value.callable; }

const callable_t *lower_callable(lowering_t *lowering, const value_t *frame,
                                 const ast_expr_t *expr) {
  const ast_expr_t *name = expr->kind == AST_CALL ? expr->base : expr;
  callable_t *callable = ARENA_NEW(lowering->arena, callable_t, 1);
  g_assert(frame || name->meaning->tag != MEANS_LOCAL);
  *callable = name->meaning->tag == MEANS_LOCAL ? *frame[name->meaning->slot].callable
                                                : (callable_t){.name = name};
  callable->primes += name->primes;
  const declaration_t *declaration = referenced_declaration(name);
  if (!declaration) return callable;

  value_t *fixed = ARENA_NEW(lowering->arena, value_t, declaration->parameters.count);
  for (int k = 0; k < declaration->parameters.count; k++) {
    const ast_expr_t *argument = referenced_argument(expr, k);
    if (argument)
      fixed[k] = lower_value(lowering, frame, argument, declaration->parameters.items[k].kind);
  }
  callable->fixed = fixed;
  return callable;
}

/* Only a function that was passed as an argument can turn out not to fit. */
static ir_t report_misfit(lowering_t *lowering, const callable_t *callable, int count,
                          span_t call) {
  report_error(lowering->log, callable->name->span, "'%s' cannot be called with %d number%s",
               callable->name->name.text, count, plural(count));
  report_note(lowering->log, call, "it is called here");
  report_help(lowering->log, "pass a function that takes just these; fix its others by name");
  return lowering_zero(lowering);
}

static ir_t apply_declaration(lowering_t *lowering, const callable_t *callable, ir_list_t arguments,
                              span_t call) {
  const declaration_t *declaration = callable->name->meaning->declaration;
  value_t *frame = ARENA_NEW(lowering->arena, value_t, declaration->local_count);
  g_assert(callable->fixed);
  int used = 0;
  for (int k = 0; k < declaration->parameters.count; k++) {
    const parameter_t *parameter = &declaration->parameters.items[k];
    if (!is_open(callable->fixed[k]))
      frame[k] = callable->fixed[k];
    else if (used < arguments.count && parameter->kind == KIND_NUMBER)
      frame[k].number = arguments.items[used++];
    else if (parameter->default_value)
      frame[k] = lower_value(lowering, frame, parameter->default_value, parameter->kind);
    else
      return report_misfit(lowering, callable, arguments.count, call);
  }
  if (used < arguments.count) return report_misfit(lowering, callable, arguments.count, call);
  ir_t stand_in = stand_in_for_flux(lowering, callable->name, frame);
  if (stand_in.node) return stand_in;
  FOR_EACH (let, declaration->function.lets)
    frame[let->slot].number = lower_number(lowering, frame, let->syntax->value);
  return lower_number(lowering, frame, declaration->function.value);
}

static ir_t apply_plain(lowering_t *lowering, const callable_t *callable, ir_list_t arguments,
                        span_t call) {
  const meaning_t *meaning = callable->name->meaning;
  if (meaning->tag == MEANS_DECLARATION)
    return apply_declaration(lowering, callable, arguments, call);
  if (meaning->tag == MEANS_BUILTIN) {
    const builtin_info_t *info = &builtin_info[meaning->builtin];
    bool fits = arguments.count >= info->least_arguments && arguments.count <= info->most_arguments;
    if (!fits) return report_misfit(lowering, callable, arguments.count, call);
    return places_fit(lowering, callable->name, arguments, call)
               ? apply_builtin(lowering, callable->name, arguments)
               : lowering_zero(lowering);
  }
  if (!operands_fit(lowering, arguments, call)) return lowering_zero(lowering);
  if (meaning->op == OP_MIN || meaning->op == OP_MAX) {
    ir_t extreme =
        arguments.count == 1 ? ir_reduce(meaning->op, arguments.items[0]) : arguments.items[0];
    FOR_EACH (argument, arguments)
      if (argument != arguments.items) extreme = ir_binary(meaning->op, extreme, *argument);
    return extreme;
  }
  return arguments.count == op_info[meaning->op].arity
             ? ir_make(meaning->op, arguments.count, arguments.items)
             : report_misfit(lowering, callable, arguments.count, call);
}

/* A function of a vector may mix its parts, so its derivative is not one for each. */
static bool is_one_number(lowering_t *lowering, ir_t argument, int errors_before, span_t call) {
  if (ir_is_list(argument) && lowering->log->errors == errors_before)
    report_error(lowering->log, call,
                 "a prime or a secant is taken at a number, and this is a vector");
  return !ir_is_list(argument);
}

ir_t derivative_of(ir_t e, ir_t variable, int primes) {
  for (int k = 0; k < primes && e.node->graph->node_count <= LIMIT_INLINED_SIZE && !ir_equals(e, 0);
       k++)
    e = ir_derive(e, variable);
  return e;
}

/* A prime is taken by the first argument, which is a variable until the derivative is found. */
static ir_t apply(lowering_t *lowering, const callable_t *callable, ir_list_t arguments,
                  span_t call) {
  if (callable->primes == 0) return apply_plain(lowering, callable, arguments, call);
  ir_t at = arguments.items[0], variable = lowering_variable(lowering);
  arguments.items[0] = lowering->opened = variable;
  int errors = lowering->log->errors;
  ir_t derivative = apply_plain(lowering, callable, arguments, call);
  if (!is_one_number(lowering, at, errors, call)) return lowering_zero(lowering);
  return take_slope(lowering, callable->name, callable->primes, derivative, variable, at);
}

ir_t lower_limiter(diagnostics_t *log, const ast_expr_t *reference, ir_t *ratio) {
  int errors = log->errors;
  lowering_t lowering = lowering_create(log, NULL);
  *ratio = lowering_variable(&lowering);
  ir_t phi = apply(&lowering, lower_callable(&lowering, NULL, reference),
                   (ir_list_t){(ir_t[]){*ratio}, 1}, reference->span);
  if (ir_is_list(phi)) report_error(log, reference->span, "a limiter gives one number");
  return log->errors == errors ? phi : (ir_t){0};
}

typedef struct {
  lowering_t *lowering;
  const ast_expr_t *call, *callee;
  ir_t variable;
} higher_order_t;

/* A scheme that treats left and right alike limits each pair of jumps in both orders. With a
 * symmetric limiter the two are equal, and the first serves for both. */
static ir_t limited_in_other_order(lowering_t *lowering, ir_t phi, ir_t ratio, ir_t up,
                                   ir_t local) {
  if (!lowering->program) return (ir_t){0};
  FOR_EACH (earlier, lowering->program->limiters) {
    if (!ir_same(earlier->up, local) || !ir_same(earlier->local, up) ||
        !ir_same(ir_substitute(earlier->phi, earlier->ratio, ratio), phi))
      continue;
    ir_list_t nodes = ir_nodes_of(phi);
    FOR_EACH (e, nodes)
      if (e->node->arity == 0 && e->node->depends != 0 && !ir_same(*e, ratio)) return (ir_t){0};
    limiter_t limiter = limiter_create(ring_create(lowering->arena), phi, ratio);
    return limiter_commutes(&limiter) ? earlier->value : (ir_t){0};
  }
  return (ir_t){0};
}

static ir_t apply_to_parts(void *context, const ir_t *body_a_b, int count) {
  const higher_order_t *use = context;
  lowering_t *lowering = use->lowering;
  ir_t body = body_a_b[0], a = body_a_b[1], b = body_a_b[count - 1];
  if (use->call->base->meaning->builtin == BUILTIN_SECANT)
    return secant_slope(body, use->variable, a, b);

  ir_t jump = limited_in_other_order(lowering, body, use->variable, a, b);
  if (jump.node) return jump;
  jump = limited_jump(body, use->variable, a, b);
  if (jump.node && lowering->program)
    LIST_PUSH(lowering->arena, lowering->program->limiters,
              (limited_use_t){jump, body, use->variable, a, b});
  if (jump.node) return jump;
  report_error(lowering->log, use->callee->span, "'%s' has no limit where the local jump is zero",
               use->callee->name.text);
  report_note(lowering->log, use->call->span, "it limits a jump here");
  report_help(lowering->log, "phi(r)/r must tend to a number as r grows, in both directions");
  return lowering_zero(lowering);
}

/* What a call applies, once its arguments are lowered, stands along the axis that it names. */
static surroundings_t turn_along(lowering_t *lowering, const ast_expr_t *call) {
  surroundings_t outside = lowering->here;
  if (!call->along || !grid_has_axis(lowering, call->along - 1, call->span)) return outside;
  lowering->here.axis = call->along - 1;
  if (outside.dx.node) lowering->here.dx = ir_spacing(lowering->graph, call->along - 1);
  return outside;
}

/* secant(f, a, b) and limited(phi, up, local) look inside the function that they are given. */
static ir_t lower_higher_order(lowering_t *lowering, const value_t *frame, const ast_expr_t *call) {
  const callable_t *callable = lower_callable(lowering, frame, call->args.items[0]);
  ir_t operands[3] = {[1] = lower_number(lowering, frame, call->args.items[1])};
  operands[2] = lower_number(lowering, frame, call->args.items[2]);
  higher_order_t use = {lowering, call, callable->name, lowering_variable(lowering)};
  int errors = lowering->log->errors;
  lowering->opened = use.variable;
  surroundings_t outside = turn_along(lowering, call);
  operands[0] = apply(lowering, callable, (ir_list_t){(ir_t[]){use.variable}, 1}, call->span);
  lowering->here = outside;
  for (int k = 1; k < 3 && call->base->meaning->builtin == BUILTIN_SECANT; k++)
    if (!is_one_number(lowering, operands[k], errors, call->span)) return lowering_zero(lowering);
  return operands_fit(lowering, (ir_list_t){operands, 3}, call->span)
             ? ir_map(operands, 3, apply_to_parts, &use)
             : lowering_zero(lowering);
}

/* A primed call of a declaration: its arguments are fixed already, and the first is opened
 * again. */
static ir_t reopen_first(lowering_t *lowering, const callable_t *callable) {
  const parameter_t *parameter = callable->name->meaning->declaration->parameters.items;
  g_assert(callable->fixed);
  ir_t first = callable->fixed[0].number;
  callable->fixed[0] = (value_t){0};
  return first.node ? first : lower_number(lowering, NULL, parameter->default_value);
}

ir_t lower_call(lowering_t *lowering, const value_t *frame, const ast_expr_t *call) {
  const meaning_t *callee = call->base->meaning;
  if (callee->tag == MEANS_BUILTIN && callee->builtin == BUILTIN_STEP)
    return lower_step(lowering, frame, call);
  if (callee->tag == MEANS_BUILTIN && callee->builtin == BUILTIN_TABLE)
    return lower_table(lowering, call);
  if (callee->tag == MEANS_BUILTIN &&
      (callee->builtin == BUILTIN_SECANT || callee->builtin == BUILTIN_LIMITED))
    return lower_higher_order(lowering, frame, call);

  const callable_t *callable = lower_callable(lowering, frame, call);
  ir_list_t arguments = {ARENA_NEW(lowering->arena, ir_t, call->args.count + 1), 0};
  if (callee->tag != MEANS_DECLARATION)
    FOR_EACH (syntax, call->args)
      arguments.items[arguments.count++] = lower_number(lowering, frame, *syntax);
  else if (callable->primes > 0)
    arguments.items[arguments.count++] = reopen_first(lowering, callable);
  surroundings_t outside = turn_along(lowering, call);
  ir_t value = apply(lowering, callable, arguments, call->span);
  lowering->here = outside;
  return value;
}
