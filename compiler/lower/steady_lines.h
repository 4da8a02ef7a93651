/* An equation in; out, whether the states that its `steady` lines declare are steady.
 *
 * A field's default is often a constant, over which a false line may hold. So the lines are also
 * tried over a field that is smooth in one part, rough in another, and stepped in a third. */
#ifndef COURANT_LOWER_STEADY_LINES_H
#define COURANT_LOWER_STEADY_LINES_H

#include "compiler/lower/steady.h"

/* Reports each line that is false or cannot be tested. False after an error. */
bool verify_steady_lines(diagnostics_t *log, steady_setting_t setting);

/* The setting's reference, with such a field for each that it does not give, wherever the lines
 * hold over that. Those fields repeat when a coordinate grows by 1. */
const ast_expr_t *with_uneven_fields(arena_t *arena, steady_setting_t setting);

#endif
