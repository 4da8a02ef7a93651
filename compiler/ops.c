#include "compiler/ops.h"

#include <math.h>
#include <stddef.h>

#define OP_ROW(name, spelling, form, arity, binding, cost, flags, libm)                            \
  [OP_##name] = {spelling, FORM_##form, arity, BINDS_##binding, cost, flags, libm},

const op_info_t op_info[OP_COUNT] = {OPS(OP_ROW)};
