/* secant, limited, speed, godunov and flux_variation, in both their forms, against their
 * definitions worked out by brute force. */
#include "tests/unit/fixture.h"

enum { TRIALS = 200, SAMPLES = 4000 };

/* An expression in a = u[i] and b = u[i+1], as defined and as computed. */
typedef struct {
  ir_tape_t *forms[2];
  ir_inputs_t inputs;
  bool divides;
} probe_t;

static probe_t probe(fixture_t *fixture, const char *expression, const char *equation_lines) {
  static int count;
  count++;
  fixture_load(fixture, arena_printf(fixture->arena,
                                     "equation e%d {\n unknown u\n param k = 0.3\n %s\n}\n"
                                     "function g%d(a, b) = %s + 0*flux(a)\n"
                                     "scheme s%d { u[n+1, i] = g%d(u[i], u[i+1]) }\n",
                                     count, equation_lines, count, expression, count, count));
  program_t *program = fixture_lower(fixture, arena_printf(fixture->arena, "s%d", count),
                                     arena_printf(fixture->arena, "e%d", count));
  ir_t defined = program->stages.items[0].values.items[0], computed = ir_computed_form(defined);
  probe_t made = {
      {ir_tape(defined), ir_tape(computed)}, {.params = fixture_params(fixture, program)}, false};
  ir_list_t nodes = ir_nodes_of(computed);
  FOR_EACH (e, nodes) made.divides |= ir_is(*e, OP_DIV) && ir_varies(ir_operand(*e, 1));
  return made;
}

static double at(const probe_t *probe, int form, double a, double b) {
  return value_at(probe->forms[form], probe->inputs, (double[]){a, b});
}

#define assert_both(probe, a, b, expected, tolerance)                                              \
  for (int form = 0; form < 2; form++) assert_close(at(&(probe), form, a, b), expected, tolerance)

static const struct {
  const char *phi;
  bool divides;
  double far_slope; /* the limit of phi(r)/r, from its formula */
} limiters[] = {
    {"minmod(r)", false, 0},
    {"superbee(r)", false, 0},
    {"mc(r)", false, 0},
    {"koren(r)", false, 0},
    {"umist(r)", false, 0},
    {"eno(r)", false, 0},
    {"sweby(r, 1 + dt)", false, 0},
    {"fromm(r)", false, 0.5},
    {"beam_warming(r)", false, 1},
    {"lax_wendroff(r)", false, 0},
    {"sign(r) * min(abs(r), 1)", false, 0},
    {"if 0 < r < 2 then r/2 + 1/2 else 0", false, 0},
    {"van_leer(r)", true, 0},
    {"van_albada(r)", true, 0},
    {"ospre(r)", true, 0},
    {"tanh(r)", true, 0},
    {"sqrt(abs(r))", true, 0},
    {"r^3 / (1 + 2*r^2)", true, 0.5},
    {"if r > 0 then 4*r / (3 + r) else 0", true, 0},
};

static void limited_is_its_definition_and_its_limit(void **state) {
  fixture_t *fixture = *state;
  for (size_t k = 0; k < G_N_ELEMENTS(limiters); k++) {
    fixture_load(fixture,
                 arena_printf(fixture->arena, "limiter phi%zu(r) = %s", k, limiters[k].phi));
    probe_t phi = probe(fixture, arena_printf(fixture->arena, "phi%zu(a)", k), "flux = u");
    probe_t jump =
        probe(fixture, arena_printf(fixture->arena, "limited(phi%zu, a, b)", k), "flux = u");
    assert_int_equal(jump.divides, limiters[k].divides);
    for (int trial = 0; trial < TRIALS; trial++) {
      double a = fixture_random(fixture, -1, 1), b = fixture_random(fixture, -1, 1);
      double expected = at(&phi, 0, a / b, 0) * b;
      assert_both(jump, a, b, expected, 1e-15);
      assert_both(jump, 1e-170 * a, 1e-170 * b, 1e-170 * expected, 1e-184);
      assert_both(jump, 1e170 * a, 1e170 * b, 1e170 * expected, 1e156);
      assert_both(jump, a, 0, limiters[k].far_slope * a, 0);
      assert_both(jump, a, 1e-310, limiters[k].far_slope * a, 1e-150);
    }
    assert_both(jump, 0, 0, 0, 0);
  }
}

static const struct {
  const char *lines;
  bool polynomial, rational;
} fluxes[] = {
    {"flux = -k * u", true, true},
    {"flux = u^2 / 2", true, true},
    {"flux = 1 - k * u * u", true, true},
    {"flux = u * (1 - u/k)", true, true},
    {"flux = u^3 - k*u; sonic = sqrt(k/3), -sqrt(k/3)", true, true},
    {"flux = (u^2 - 1) * (u^2 - 2) / 4; sonic = 0, sqrt(3/2), -sqrt(3/2)", true, true},
    {"flux = u^2 / (u^2 + k * (1 - u)^2); sonic = 0, 1", false, true},
    {"flux = sin(2*u); sonic = pi/4, -pi/4", false, false},
    {"flux = u * exp(-u^2); sonic = sqrt(1/2), -sqrt(1/2)", false, false},
    {"flux = atan(5*u) + k * cosh(u) / 10; sonic = none", false, false},
    {"flux = if u < k then u^2 else 2*k*u - k^2; sonic = 0", false, false},
    {"flux = u / sqrt(1 + 9*u^2); sonic = none", false, false},
    {"flux = if k > 0 then u^3 + u else u^2; sonic = none", true, true},
    {"flux = (1 + u^2)^(3/4); sonic = 0", false, false},
    {"flux = (2 + u)^(1 + k); sonic = none", false, false},
    {"flux = atan2(u, 1 + u^2); sonic = 1, -1", false, false},
    {"flux = if u == 2 then 0 else log(2 + u); sonic = none", false, false},
};

static void secant_is_the_slope_of_the_chord(void **state) {
  fixture_t *fixture = *state;
  for (size_t k = 0; k < G_N_ELEMENTS(fluxes); k++) {
    probe_t f = probe(fixture, "flux(a)", fluxes[k].lines),
            slope = probe(fixture, "flux'(a)", fluxes[k].lines);
    probe_t secant = probe(fixture, "secant(flux, a, b)", fluxes[k].lines);
    assert_int_equal(secant.divides, !fluxes[k].polynomial);
    for (int trial = 0; trial < TRIALS; trial++) {
      double a = fixture_random(fixture, -1.5, 1.5), b = fixture_random(fixture, -1.5, 1.5);
      assert_both(secant, a, b, (at(&f, 0, b, 0) - at(&f, 0, a, 0)) / (b - a), 1e-14 / fabs(b - a));
      assert_both(secant, a, a, at(&slope, 0, a, 0), 1e-13);
      /* Here the plain quotient has no correct digit. */
      if (fluxes[k].rational)
        assert_close(at(&secant, 1, a, nextafter(a, 2)), at(&slope, 0, a, 0), 1e-13);
    }
  }
}

/* Samples are at most 1e-3 apart, so they miss a smooth extremum by less than 1e-5. */
static void riemann_builtins_agree_with_a_search(void **state) {
  fixture_t *fixture = *state;
  for (size_t k = 0; k < G_N_ELEMENTS(fluxes); k++) {
    const char *lines = fluxes[k].lines;
    probe_t f = probe(fixture, "flux(a)", lines), slope = probe(fixture, "flux'(a)", lines);
    probe_t speed = probe(fixture, "speed(a, b)", lines),
            godunov = probe(fixture, "godunov(a, b)", lines);
    probe_t variation = probe(fixture, "flux_variation(a, b)", lines);
    for (int trial = 0; trial < TRIALS / 4; trial++) {
      double l = fixture_random(fixture, -1.5, 1.5), r = fixture_random(fixture, -1.5, 1.5);
      double fastest = 0, extreme = at(&f, 0, l, 0), previous = extreme, travelled = 0;
      for (int sample = 0; sample <= SAMPLES; sample++) {
        double v = l + (r - l) * sample / SAMPLES, here = at(&f, 0, v, 0);
        fastest = fmax(fastest, fabs(at(&slope, 0, v, 0)));
        extreme = l < r ? fmin(extreme, here) : fmax(extreme, here);
        travelled += fabs(here - previous);
        previous = here;
      }
      assert_both(godunov, l, r, extreme, 1e-5);
      assert_both(variation, l, r, copysign(travelled, r - l), 1e-5);
      assert_true(at(&speed, 1, l, r) >= fastest * (1 - 1e-13));
      assert_close(at(&speed, 1, l, r), fastest, fluxes[k].rational ? 1e-4 : 10 * fabs(r - l));
      assert_both(speed, l, l, fabs(at(&slope, 0, l, 0)), 1e-14);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(limited_is_its_definition_and_its_limit),
      TEST(secant_is_the_slope_of_the_chord),
      TEST(riemann_builtins_agree_with_a_search),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
