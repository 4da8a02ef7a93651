/* A lowered scheme in; out, the points along x that a step reads on any of its branches. The
 * analysis follows one branch, such as that of a wind from the left, so it cannot tell. */
#ifndef COURANT_LIBRARY_REPORT_STENCIL_H
#define COURANT_LIBRARY_REPORT_STENCIL_H

#include "compiler/ir/program.h"
#include "library/analyze/sheet.h"

/* Adds them to the sheet's stencil. A scheme without branches is left as the analysis found it,
 * since that knows which weights cancel. */
void add_all_branches(sheet_t *sheet, const program_t *program);

#endif
