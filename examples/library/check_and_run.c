/* Checks the claims of a scheme, and solves a problem with it, through libcourant. It does so
 * twice in one session: first with a typo in the scheme, which the check catches, and then without.
 */
#include <libcourant.h>

#include <stdio.h>

/* Lax-Wendroff for u_t + c u_x = 0, with the weight of its last term left open. */
static const char SCHEME[] = "scheme mine {\n"
                             "  claims order 2 for advection\n"
                             "  let nu[i] = flux'(u[i]) * dt/dx\n"
                             "  u[n+1, i] = u[i] - nu[i]/2 * (u[i+1] - u[i-1])\n"
                             "              + %s * (u[i+1] - 2*u[i] + u[i-1])\n"
                             "}\n";

enum { CELLS = 100 };

/* The library prints nothing, so what is shown of its messages is up to us. */
static void show_errors(const courant_session *session) {
  for (size_t k = 0; k < courant_session_diagnostic_count(session); k++) {
    const courant_diagnostic *diagnostic = courant_session_diagnostic(session, k);
    if (diagnostic->severity != COURANT_SEVERITY_ERROR) continue;
    if (diagnostic->location.file)
      printf("  %s, line %d: %s\n", diagnostic->location.file, diagnostic->location.line,
             diagnostic->message);
    else
      printf("  %s\n", diagnostic->message);
  }
}

static bool check(courant_session *session) {
  courant_result *result = NULL;
  courant_check(session, &(courant_check_options){.claims_only = true}, &result);
  show_errors(session);
  const courant_audit *audit = courant_result_audit(result, 0);
  bool is_judged = audit && audit->claim_count == 1;
  if (is_judged)
    printf("  '%s' is %s\n", audit->claims[0].claim,
           audit->claims[0].verdict == COURANT_VERDICT_FALSE ? "false" : "true");
  courant_result_destroy(result);
  return is_judged;
}

/* Carries a sine once round a periodic domain. */
static bool run(courant_session *session) {
  const courant_run_options options = {
      .problem = "sine_wave", .scheme = "mine", .cells = {CELLS}, .cfl = 0.5};
  courant_result *result = NULL;
  double u[CELLS];
  courant_norms error;
  bool is_solved = courant_run(session, &options, &result) == COURANT_DONE;
  const courant_simulation *end = courant_result_simulation(result);
  is_solved = is_solved && courant_simulation_values(end, "u", u, CELLS) == COURANT_DONE &&
              courant_simulation_error(end, "u", &error) == COURANT_DONE;
  show_errors(session);
  if (is_solved)
    printf("  after %lld steps, u[0] = %.6f and the L2 error is %.4e\n",
           courant_simulation_steps(end), u[0], error.l2);
  courant_result_destroy(result);
  return is_solved;
}

int main(void) {
  const char *const weights[] = {"nu[i]/2", "nu[i]^2/2"};
  courant_session *session = courant_session_create();
  bool succeeds = true;
  for (int k = 0; k < 2 && succeeds; k++) {
    char text[sizeof SCHEME + 16];
    snprintf(text, sizeof text, SCHEME, weights[k]);
    printf("with %s:\n", weights[k]);
    /* Loading the same name again replaces the description. */
    succeeds = courant_session_load_text(session, "mine.cfl", text) == COURANT_DONE &&
               check(session) && run(session);
  }
  courant_session_destroy(session);
  return succeeds ? 0 : 1;
}
