#include "tests/unit/generator.h"

#include "compiler/support/limits.h"

#include <string.h>

enum { MOST_FIELDS = 12 };

typedef struct {
  const char *name;
  bool on_faces;
} field_t;

typedef struct {
  arena_t *arena;
  GRand *random;
  GString *out;
  int dimensions, unknowns;
  int indices; /* of the scheme that is being written */
  bool is_linear, has_history;
  field_t fields[MOST_FIELDS];
  int field_count;
} writer_t;

static int below(const writer_t *w, int count) { return g_rand_int_range(w->random, 0, count); }
static bool one_in(const writer_t *w, int count) { return below(w, count) == 0; }
static const char *one_of(const writer_t *w, const char *choices) {
  char **words = arena_adopt(w->arena, g_strsplit(choices, "|", -1), (GDestroyNotify)g_strfreev);
  return words[below(w, (int)g_strv_length(words))];
}

static const char *expanded(writer_t *w, const char *form, int depth);

/* `cells` along one axis, and now and then one along the others. */
static const char *index_text(const writer_t *w, int along, int cells, bool on_face, bool strays) {
  GString *text = arena_string(w->arena);
  for (int axis = 0; axis < w->indices; axis++) {
    int offset = axis == along ? cells : 0;
    if (axis != along && strays && one_in(w, 3)) offset = below(w, 3) - 1;
    int halves = 2 * offset + (on_face && axis == 0);
    g_string_append_printf(text, "%s%c", axis ? ", " : "", 'i' + axis);
    if (halves != 0)
      g_string_append_printf(text, halves % 2 ? "%+d/2" : "%+d", halves % 2 ? halves : halves / 2);
  }
  return text->str;
}

static const char *read_text(writer_t *w) {
  const field_t *field = &w->fields[one_in(w, 2) ? w->field_count - 1 : below(w, w->field_count)];
  int along = below(w, w->indices);
  int cells = w->indices > 1 || !one_in(w, 3) ? below(w, 3) - 1 : below(w, 5) - 2;
  const char *level = w->has_history && field == w->fields && one_in(w, 2) ? "n-1, " : "";
  return arena_printf(w->arena, "%s[%s%s]", field->name, level,
                      index_text(w, along, cells, field->on_faces, true));
}

/* Numbers that are NaN or infinite in some steps, and others that are so in some cells. */
static const char UNIFORM_HAZARDS[] =
    "sqrt(t - 1)|log(cos(200*t))|(1/mod(n, 2))|log(mod(n, 2))|(mod(n, 2) / mod(n, 3))|"
    "(1/mod(n, 2) - 1/mod(n, 3))|(1/0)|(0/0)|cos(200*t)";
static const char VARYING_HAZARDS[] =
    "sqrt(R.p - 0.4142)|log(R.p - 0.2718)|(1/max(0, R.p - 0.577))|acos(1.732 * R.p)|"
    "log(max(0, R.p - 0.3141))|(U * (1 + R.p^2))|(U + R.p/7 + 0.0123)|sqrt(cos(7 * x[I].x) + 0.1)";

/* The oracle shares the compiler's folding. So where the rule for NaN fixes the outcome of a test,
 * the other branch is infinite, and taking it fails the step. */
static const char UNIFORM_TESTS[] =
    "(if U O V then S else if U O V then S else S)|"
    "(if U O V then S else if V O U then S else if U O V then S else S)|"
    "(if U O U then S else S)|(if not U O V or min(U, V) O 0.3141 then S else S)|"
    "(if U < V then S else if U >= V then S else if U != U or V != V then S else 1/0)";
static const char VARYING_TESTS[] =
    "(if W O V then S else if W O V then S else S)|(if W O W then S else S)|"
    "(if not 0.1732 < W <= 1.414 then S else S)|(if sign(W) O 0.5 then S else S)|"
    "(if min(W, N) O 0.3141 then S else S)|(if max(2*N, W/2) O 0.6931 then S else S)|"
    "(if max(W, V) O 0.577 then S else S)|(if W == W then tanh(W) else 1/3) * S|"
    "(if W != W then 1/2 else max(-1, min(W, 1))) * S|"
    "(if W < 0.577 or W >= 0.577 then S else if W == W or max(N, W) <= max(W, 9) then 1/0 else S)";

/* S is a state, N one number that may vary, C one that does not, L a limiter, A an axis and O a
 * comparison. R is a read, U and V are uniform hazards and W a varying one: each of these four is
 * the same throughout a form. */
static const char *state_text(writer_t *w, int depth) {
  static const char linear[] =
      "(S + S)/2|(S - S)|C * S|(-S)|(S - 2*S + S)/4|(if C > 0.3141 then S else S)";
  static const char curved[] =
      "S * S|S / (1 + S^2)|(S / (2 + abs(R)) - S / (2 + abs(R)))|"
      "min(S, S)|max(S, 2*S, 1/3)|min(2*S, S/2)|abs(S)|sqrt(abs(S) + 1/9)|"
      "(if N > 0.3141 then S else S)|"
      "(if N < 0.577 and not (C > 0.6931 or N > 1.414) then S else S / (3 + N^2))|"
      "(if R.p > 0.9123 then sqrt(R.p - 0.8) else 0) * S|limited(L, S - S, S - S)|"
      "sin(S)|exp(-S^2)|tanh(S)|log(2 + S^2)|(1 + S^2)^(1/3)|N * S|"
      "flux(S, along = A)/2|rusanov(tanh(S), tanh(S), along = A)/2|sign(N - 0.4142) * S";
  if (depth == 0 || one_in(w, 6)) return read_text(w);
  if (one_in(w, 7))
    return expanded(w, one_of(w, w->is_linear || one_in(w, 3) ? UNIFORM_TESTS : VARYING_TESTS),
                    depth / 2);
  return expanded(w, one_of(w, w->is_linear || one_in(w, 3) ? linear : curved), depth - 1);
}

static const char *expanded(writer_t *w, const char *form, int depth) {
  GString *text = arena_string(w->arena);
  const char *repeated = strchr(form, 'R') ? read_text(w) : NULL;
  const char *uniform = one_of(w, UNIFORM_HAZARDS),
             *other = one_in(w, 2) ? "0.3141" : one_of(w, UNIFORM_HAZARDS),
             *varying = strchr(form, 'W') ? expanded(w, one_of(w, VARYING_HAZARDS), 0) : NULL;
  for (const char *c = form; *c; c++) {
    const char *part = *c == 'U' ? uniform : *c == 'V' ? other : *c == 'W' ? varying : NULL;
    if (*c == 'O') part = one_of(w, "<|<=|>|>=|==|!=");
    if (*c == 'S') part = arena_printf(w->arena, "(%s)", state_text(w, depth));
    if (*c == 'R') part = repeated;
    if (*c == 'I') part = index_text(w, below(w, w->indices), below(w, 3) - 1, false, false);
    if (*c == 'N')
      part = expanded(w, one_of(w, "S.p|S.p|cos(3 * x[I].x)|(x[I].x / 99)|sin(x[I].x + t)|C"),
                      depth / 2);
    if (*c == 'C') part = one_of(w, "1/2|2/3|(-3/4)|cos(9*t)|(dt/dx)|mod(n, 2)|sin(dt)");
    if (*c == 'L')
      part = one_of(w, "mc|minmod|superbee|van_leer|van_albada|koren|sweby(1.3)|ospre");
    if (*c == 'A') part = (const char *[]){"x", "y", "z"}[below(w, w->dimensions)];
    if (part)
      g_string_append(text, part);
    else
      g_string_append_c(text, *c);
  }
  return text->str;
}

static const char *add_field(writer_t *w, bool on_faces) {
  w->fields[w->field_count] = (field_t){arena_printf(w->arena, "f%d", w->field_count), on_faces};
  return w->fields[w->field_count++].name;
}

static void write_solve(writer_t *w, const char *here, const char *value) {
  int along = below(w, w->indices), reach = w->indices == 1 && one_in(w, 3) ? 2 : 1;
  const char *weight = expanded(w, one_in(w, 2) ? "C/9" : "tanh(N)/9", 1),
             *mark = one_of(w, "|||linearised ");
  const char *v = add_field(w, false), *centre = arena_printf(w->arena, "%s[%s]", v, here);
  g_string_append_printf(w->out, "  solve %s%s%s: %s", mark, centre, one_of(w, "| at t + dt/2"),
                         centre);
  if (one_in(w, 2)) g_string_append_printf(w->out, " + sin(%s)/5", centre);
  if (w->unknowns > 1) g_string_append_printf(w->out, " + %s.p/7", centre);
  for (int side = -1; side <= 1; side += 2)
    if (one_in(w, 2))
      g_string_append_printf(w->out, " - %s * %s[%s]", weight, v,
                             index_text(w, along, side * reach, false, false));
  g_string_append_printf(w->out, " = tanh(%s)\n", value);
}

static void write_statement(writer_t *w, bool may_step) {
  const char *here = index_text(w, 0, 0, false, false), *value = state_text(w, 3);
  int kind = below(w, may_step ? 9 : 6);
  if (kind == 0 && !w->is_linear) {
    write_solve(w, here, value);
  } else if (kind == 2 && !w->is_linear) {
    const char *test = arena_printf(w->arena, "test%d", w->field_count), *other = state_text(w, 1);
    g_string_append_printf(w->out, "  let %s[%s] = exp(tanh(%s).p) > 1.234\n", test, here, value);
    g_string_append_printf(w->out, "  let %s[%s] = if %s[%s] and not %s[%s] then %s else u[%s]\n",
                           add_field(w, false), here, test, here, test,
                           index_text(w, w->indices - 1, 1, false, true), other, here);
  } else if (kind < 6) {
    const char *index = index_text(w, 0, 0, kind == 1, false);
    g_string_append_printf(w->out, "  let %s[%s] = (%s + u[%s])/2\n", add_field(w, kind == 1),
                           index, value, here);
  } else {
    const char *input = add_field(w, false);
    g_string_append_printf(w->out, "  let %s[%s] = tanh(%s + u[%s])\n", input, here, value, here);
    static const char steps[] =
        "step(inner, @, dt/2)|step(inner, @, dt, t + dt/3)|step(source_rk2, @, dt)|"
        "step(source_backward_euler, @, dt)|step(muscl_hancock(L), @, dt, along = A)|"
        "if U O V then step(inner, @, dt) else if U O V then step(source_rk2, @, dt) else @|"
        "if mod(n, 2) == 0 then step(inner, @, dt) else step(lax_friedrichs, @, dt, along = A)";
    GString *call = g_string_append(arena_string(w->arena), expanded(w, one_of(w, steps), 0));
    g_string_replace(call, "@", input, 0);
    g_string_append_printf(w->out, "  let %s = %s\n", add_field(w, false), call->str);
  }
}

static void write_scheme(writer_t *w, const char *name, bool is_outer) {
  const char *here = index_text(w, 0, 0, false, false);
  bool carries = is_outer && one_in(w, 5);
  w->is_linear = one_in(w, 5);
  w->has_history = is_outer && !carries && one_in(w, 5);
  w->field_count = 1;
  w->fields[0] = (field_t){"u", false};
  g_string_append_printf(w->out, "scheme %s {\n%s", name,
                         w->has_history ? "  start with inner\n" : "");
  if (carries) {
    const char *first = state_text(w, 1), *next = state_text(w, 2);
    g_string_append_printf(w->out, "  carry %s[%s] = u[%s] + %s\n", add_field(w, false), here, here,
                           first);
    if (one_in(w, 2)) {
      const char *mark = one_of(w, "|gradient ");
      g_string_append_printf(w->out, "  solve %sf1[n+1, %s]:", mark, here);
      next = arena_printf(w->arena, "%s + %s", next, state_text(w, 1)); /* may read f1 itself */
    }
    g_string_append_printf(w->out, "  f1[n+1, %s] = tanh(f1[%s] + %s)\n", here, here, next);
  }
  for (int count = below(w, is_outer ? 5 : 2); count > 0; count--) write_statement(w, is_outer);
  g_string_append_printf(w->out, "  u[n+1, %s] = (u[%s%s] + %s(%s))/2\n}\n", here,
                         w->has_history ? "n-1, " : "", here, w->is_linear ? "" : "tanh",
                         state_text(w, 3));
}

/* Ends a line with a part for each unknown after p and q. They are even and odd about a wall in
 * turn, and @ stands for the name of each. */
static void write_further_parts(writer_t *w, const char *even, const char *odd) {
  for (int k = 2; k < w->unknowns; k++) {
    GString *part = g_string_append(arena_string(w->arena), k % 2 ? odd : even);
    g_string_replace(part, "@", arena_printf(w->arena, "w%d", k), 0);
    g_string_append_printf(w->out, ", %s", part->str);
  }
  g_string_append_c(w->out, '\n');
}

static void write_equation(writer_t *w) {
  bool system = w->unknowns > 1;
  g_string_append_printf(w->out, "equation e {\n  param c = %s\n  unknown %s", one_of(w, "1|-1/2"),
                         system ? "p, q" : "p");
  write_further_parts(w, "@", "@");
  for (int axis = 0; axis < w->dimensions; axis++) {
    const char *suffix = w->dimensions > 1 ? (const char *[]){"_x", "_y", "_z"}[axis] : "";
    g_string_append_printf(
        w->out, "  flux%s = %s", suffix,
        one_of(w, system ? "q, c^2 * p|q, p + p^3/9" : "c * p|p^2/2|c * p * (1 - p)"));
    write_further_parts(w, "q * @/3", "@^2/4 + p/5");
    g_string_append_printf(w->out, "  wall%s = %s", suffix, system ? "p, -q" : "p");
    write_further_parts(w, "@", "-@");
  }
  g_string_append_printf(w->out, "  source = %s%s",
                         one_of(w, "-p^3|exp(-x^2) * cos(t) - p|c * sin(p + x)"),
                         system ? ", sin(p - q)" : "");
  write_further_parts(w, "q - @", "cos(@ + p)");
  g_string_append(w->out, "}\n");
}

description_t random_description(arena_t *arena, GRand *random) {
  writer_t w = {arena, random, .out = arena_string(arena)};
  w.indices = w.dimensions = (int[]){1, 1, 1, 1, 2, 2, 2, 3}[below(&w, 8)];
  w.unknowns =
      (int[]){1, 1, 1, 1, 1, 2, 2, 3, 4, w.dimensions == 1 ? LIMIT_UNKNOWNS : 3}[below(&w, 10)];
  write_equation(&w);
  write_scheme(&w, "inner", false);
  write_scheme(&w, "s", true);
  return (description_t){w.out->str, w.dimensions};
}
