/* Values in; out, the same with every kink written as a choice whose ties are broken alike. */
#ifndef COURANT_HOST_TIES_H
#define COURANT_HOST_TIES_H

#include "compiler/ir/program.h"

ir_list_t break_ties(const program_t *program, ir_list_t values);

#endif
