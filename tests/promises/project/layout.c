/* The shared types as a user of ctypes has copied them from version 0.1, and the type of each
 * function. It compiles only while the headers agree. */
#include "sound.h"
#include "wave.h"

#include <assert.h>

typedef struct {
  double x, t, y, z;
  int unknown;
} copied_place;

typedef struct {
  int rule;
  double value;
  void *function, *context;
} copied_boundary;

typedef struct {
  double lower, upper;
  ptrdiff_t cells;
  bool nodes;
  copied_boundary left, right;
  const double *positions;
} copied_axis;

typedef struct {
  double cfl, dt;
} copied_timing;

typedef struct {
  double t, dt;
  long long steps, retaken;
  double failed_x, failed_y, failed_z;
} copied_report;

#define SAME_SIZE(type) (sizeof(courant_##type) == sizeof(copied_##type))
#define SAME(type, member)                                                                         \
  (offsetof(courant_##type, member) == offsetof(copied_##type, member) &&                          \
   sizeof((courant_##type){0}.member) == sizeof((copied_##type){0}.member))

static_assert(SAME_SIZE(place) && SAME(place, x) && SAME(place, t) && SAME(place, y) &&
                  SAME(place, z) && SAME(place, unknown),
              "courant_place");
static_assert(SAME_SIZE(boundary) && SAME(boundary, rule) && SAME(boundary, value) &&
                  SAME(boundary, function) && SAME(boundary, context),
              "courant_boundary");
static_assert(SAME_SIZE(axis) && SAME(axis, lower) && SAME(axis, upper) && SAME(axis, cells) &&
                  SAME(axis, nodes) && SAME(axis, left) && SAME(axis, right) &&
                  SAME(axis, positions),
              "courant_axis");
static_assert(SAME_SIZE(timing) && SAME(timing, cfl) && SAME(timing, dt), "courant_timing");
static_assert(SAME_SIZE(report) && SAME(report, t) && SAME(report, dt) && SAME(report, steps) &&
                  SAME(report, retaken) && SAME(report, failed_x) && SAME(report, failed_y) &&
                  SAME(report, failed_z),
              "courant_report");
static_assert(sizeof(sound_params) == 2 * sizeof(double) && offsetof(sound_params, first) == 0 &&
                  offsetof(sound_params, last) == sizeof(double),
              "the params that are not fixed, in their order");

static_assert(sizeof(courant_status) == sizeof(int) && COURANT_OK == 0 &&
                  COURANT_BAD_ARGUMENT == 1 && COURANT_NO_MEMORY == 2 && COURANT_NOT_FINITE == 3 &&
                  COURANT_NO_TIME_SCALE == 4 && COURANT_STEP_VANISHED == 5 &&
                  COURANT_SINGULAR == 6 && COURANT_NO_CONVERGENCE == 7 && COURANT_INADMISSIBLE == 8,
              "courant_status");
static_assert(COURANT_OUTFLOW == 0 && COURANT_PERIODIC == 1 && COURANT_INFLOW == 2 &&
                  COURANT_FIXED == 3 && COURANT_GRADIENT == 4 && COURANT_WALL == 5,
              "courant_rule");
static_assert(wave_ghosts == 1 && wave_unknowns == 1 && wave_dimensions == 1 &&
                  sound_unknowns == 2 && sound_dimensions == 2,
              "the sizes");

#define HAS_TYPE(function, ...) static_assert(_Generic(function, __VA_ARGS__ : 1), #function)

HAS_TYPE(wave_default_params, wave_params (*)(void));
HAS_TYPE(wave_workspace_size, size_t (*)(const courant_axis *));
HAS_TYPE(wave_step, courant_status (*)(const wave_params *, const courant_axis *, double, double,
                                       const double *, double *, double *));
HAS_TYPE(wave_create, courant_status (*)(const wave_params *, const courant_axis *, courant_timing,
                                         struct wave_solver **));
HAS_TYPE(wave_destroy, void (*)(wave_solver *));
HAS_TYPE(wave_set_state, courant_status (*)(wave_solver *, double, const double *));
HAS_TYPE(wave_advance, courant_status (*)(wave_solver *, double));
HAS_TYPE(wave_get_state, courant_status (*)(const wave_solver *, double *));
HAS_TYPE(wave_report, courant_status (*)(const wave_solver *, courant_report *));
HAS_TYPE(sound_set_state, courant_status (*)(sound_solver *, double, const float *const *));
HAS_TYPE(sound_get_state, courant_status (*)(const sound_solver *, float *const *));
