/* Expressions as text, in the syntax of the language. */
#ifndef COURANT_IR_PRINT_H
#define COURANT_IR_PRINT_H

#include "compiler/ir/ir.h"

/* The whole expression on one line, or NULL if it is too large for that. */
const char *ir_brief_text(ir_t e);

/* "i", "i-2" or "i+3/2". */
const char *index_text(arena_t *arena, int cells, bool on_face);

#endif
