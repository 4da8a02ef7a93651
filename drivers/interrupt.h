/* Ctrl-C and the other signals that ask a run to end, put off until it has reached a state that it
 * can save. */
#ifndef COURANT_DRIVERS_INTERRUPT_H
#define COURANT_DRIVERS_INTERRUPT_H

#include "runtime/grid/layout.h"

/* From now on they are only noted. One that the caller of the command ignores stays ignored. */
void defer_interrupts(void);

bool interrupt_is_noted(void);

/* Notes the signal that any rank has had. Every rank calls this; `team` is NULL without mpirun. */
void share_interrupt(const courant_team *team);

/* If there was one, ends the process by it, as a shell expects. */
void end_if_interrupted(void);

#endif
