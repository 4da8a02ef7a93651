/* v[n+1, i-1/2] in; out, its time level and offset, and whether v lives where it is read. */
#include "compiler/check/scope.h"

#include "compiler/support/limits.h"

#include <math.h>
#include <string.h>

/* A sum of multiples of i, j, k, n and 1. Halves are exact in a double. */
enum { BY_N = AXIS_COUNT, BY_ONE, TERMS };
typedef struct {
  double by[TERMS];
} affine_t;

static const affine_t NOT_AFFINE = {{NAN, NAN, NAN, NAN, NAN}};

static affine_t scaled(affine_t a, double factor) {
  for (int k = 0; k < TERMS; k++) a.by[k] *= factor;
  return a;
}

static affine_t sum(affine_t a, affine_t b) {
  for (int k = 0; k < TERMS; k++) a.by[k] += b.by[k];
  return a;
}

/* Whether it is this counter plus a number; for BY_ONE, a number alone. */
static bool counts(affine_t a, int counter) {
  for (int k = 0; k < BY_ONE; k++)
    if (a.by[k] != (k == counter)) return false;
  return true;
}

static bool is_constant(affine_t a) { return counts(a, BY_ONE); }

static affine_t affine_form(const ast_expr_t *expr) {
  static const char *const counters[] = {"i", "j", "k", "n"};
  affine_t leaf = {{0}};
  if (expr->kind == AST_NUMBER) leaf.by[BY_ONE] = g_ascii_strtod(expr->name.text, NULL);
  for (int k = 0; k < BY_ONE; k++) leaf.by[k] = ast_is_name(expr, counters[k]);
  if (expr->kind == AST_NUMBER || !is_constant(leaf)) return leaf;
  if (expr->kind != AST_OPERATION) return NOT_AFFINE;
  affine_t a = affine_form(expr->args.items[0]);
  if (expr->op == OP_NEG) return scaled(a, -1);
  affine_t b = expr->args.count == 2 ? affine_form(expr->args.items[1]) : NOT_AFFINE;
  switch (expr->op) {
  case OP_ADD: return sum(a, b);
  case OP_SUB: return sum(a, scaled(b, -1));
  case OP_DIV: return is_constant(b) ? scaled(a, 1 / b.by[BY_ONE]) : NOT_AFFINE;
  case OP_MUL: return is_constant(a) ? scaled(b, a.by[BY_ONE]) : NOT_AFFINE;
  default: return NOT_AFFINE;
  }
}

static bool refuse(scope_t *scope, span_t where, const char *cause, const char *mend) {
  report_error(scope->log, where, "%s", cause);
  report_help(scope->log, "%s", mend);
  return false;
}

static bool read_level(scope_t *scope, const ast_expr_t *part, double level, index_t *index) {
  if (index->has_level || index->has_position)
    return refuse(scope, part->span, "the time level comes first, and once", "write u[n+1, i]");
  if (level != floor(level))
    return refuse(scope, part->span, "a time level is a whole number of steps from n",
                  "give a value between levels a name of its own, as in let half[i+1/2] = ...");
  if (fabs(level) > 1)
    return refuse(scope, part->span, "the time levels are n-1, n and n+1",
                  "write one step, from n to n+1");
  index->has_level = true;
  index->level = (int)level;
  return true;
}

static bool read_position(scope_t *scope, const ast_expr_t *part, double offset, index_t *index) {
  if (2 * offset != floor(2 * offset))
    return refuse(scope, part->span, "this is neither a cell nor a face",
                  "an offset is a whole number, as in i+1, or an odd half, as in i-3/2");
  if (fabs(offset) > LIMIT_REACH)
    return refuse(scope, part->span, "this reaches too far",
                  arena_printf(scope->arena, "a stencil reaches at most %d cells", LIMIT_REACH));
  index->has_position = true;
  index->cells[index->positions] = (int)floor(offset);
  if (offset != floor(offset)) index->centring |= CENTRING_FACE << index->positions;
  index->positions++;
  return true;
}

static bool has_usual_positions(scope_t *scope, const ast_expr_t *indexed, int positions) {
  declaration_t *owner = scope->owner;
  if (!owner) return true;
  if (owner->scheme.indices == 0) owner->scheme.indices = positions;
  owner->most_indices = MAX(owner->most_indices, positions);
  return owner->scheme.indices == positions ||
         refuse(scope, indexed->span, "every index of a scheme has the same positions",
                arena_printf(scope->arena, "the first in this one has [%s]",
                             centring_index(scope, CENTRING_CELLS)));
}

bool read_index(scope_t *scope, const ast_expr_t *indexed, index_t *index) {
  *index = (index_t){.centring = CENTRING_CELLS};
  FOR_EACH (part, indexed->args) {
    affine_t form = affine_form(*part);
    bool understood;
    if (counts(form, BY_N))
      understood = read_level(scope, *part, form.by[BY_ONE], index);
    else if (index->positions < AXIS_COUNT && counts(form, index->positions))
      understood = read_position(scope, *part, form.by[BY_ONE], index);
    else if (counts(form, 0) || counts(form, 1) || counts(form, 2))
      understood =
          refuse(scope, (*part)->span, "the positions are i, j and k, each once and in that order",
                 "write u[i], u[n, i] or u[n, i, j]");
    else
      understood = refuse(scope, (*part)->span, "an index is i or n, plus or minus a number",
                          "cells are counted by i and time levels by n, as in u[i+1], F[i-1/2] "
                          "or u[n+1, i]");
    if (!understood) return false;
  }
  return index->positions == 0 || has_usual_positions(scope, indexed, index->positions);
}

static bool is_builtin(const ast_expr_t *expr, builtin_t builtin) {
  return expr->kind == AST_NAME && expr->meaning->tag == MEANS_BUILTIN &&
         expr->meaning->builtin == builtin;
}

static bool check_level(scope_t *scope, const ast_expr_t *indexed, index_t index, int *slot) {
  const lasting_t *field =
      ast_is_name(indexed->base, NULL) ? find_lasting(scope, indexed->base->name.text) : NULL;
  if (!field)
    return refuse(scope, indexed->span, "only u and carried fields have time levels",
                  "leave the level out");
  if (index.level < 0 && !is_builtin(indexed->base, BUILTIN_U))
    return refuse(scope, indexed->span, "a carried field has no level n-1",
                  "carry that level as a field of its own");
  if (index.level > 0 && field->next_slot < 0)
    return refuse(
        scope, indexed->span, "level n+1 is not known yet",
        arena_printf(
            scope->arena,
            "a relation with level n+1 on both sides is written solve %s[n+1, i]: lhs = rhs",
            field->name.text));
  scheme_t *scheme = &scope->owner->scheme;
  if (index.level < 0 && !scheme->previous_read.source) scheme->previous_read = indexed->span;
  *slot = field->next_slot;
  return true;
}

static bool check_position(scope_t *scope, const ast_expr_t *indexed, index_t index,
                           centring_t centring) {
  const char *name = span_text(scope->arena, indexed->base->span);
  if (!scope->indexed)
    return refuse(scope, indexed->span, "this is read at i, but the statement does not run over i",
                  "give the left side an index too, as in let a[i] = ... or u[n+1, i] = ...");
  bool geometry = is_builtin(indexed->base, BUILTIN_X) || is_builtin(indexed->base, BUILTIN_DX);
  if (geometry || index.centring == centring) return true;
  if (index.positions > 1)
    return refuse(scope, indexed->span,
                  arena_printf(scope->arena, "'%s' does not live where it is read", name),
                  arena_printf(scope->arena, "it lives at %s[%s], and whole cells away from there",
                               name, centring_index(scope, centring)));
  report_error(scope->log, indexed->span, "'%s' lives on %s, but is read %s", name,
               centring_phrase(centring), is_on_faces(index.centring) ? "on a face" : "in a cell");
  if (is_on_faces(index.centring))
    report_help(scope->log, "read a cell, or take a mean such as (%s[i] + %s[i+1])/2", name, name);
  else
    report_help(scope->log, "the faces of cell i are %s[i-1/2] and %s[i+1/2]", name, name);
  return false;
}

type_t check_index(scope_t *scope, ast_expr_t *indexed) {
  if (indexed->base->kind == AST_INDEX) {
    refuse(scope, indexed->span, "a field takes one pair of brackets",
           "write the time level first, as in u[n, i]");
    return BAD_TYPE;
  }
  type_t type = check_field(scope, indexed->base);
  index_t index;
  if (!read_index(scope, indexed, &index) || type.kind == KIND_BAD) return BAD_TYPE;
  if (type.centring == CENTRING_NONE &&
      !(index.has_position && is_builtin(indexed->base, BUILTIN_DX))) {
    report_error(scope->log, indexed->span, "'%s' is a single value, so it takes no index",
                 span_text(scope->arena, indexed->base->span));
    report_help(scope->log, "leave the index out; group with round brackets");
    return BAD_TYPE;
  }
  int slot = 0;
  if (index.has_level && !check_level(scope, indexed, index, &slot)) return BAD_TYPE;
  if (index.has_position && !check_position(scope, indexed, index, type.centring)) return BAD_TYPE;
  meaning_t meaning = {.slot = slot, .centring = index.centring, .level = index.level};
  memcpy(meaning.cells, index.cells, sizeof index.cells);
  give_meaning(scope, indexed, meaning);
  return (type_t){type.kind, index.has_position ? CENTRING_NONE : type.centring};
}
