/* Ctrl-C and the other signals that ask a run to end, put off until it has reached a state that it
 * can save. */
#ifndef COURANT_DRIVERS_INTERRUPT_H
#define COURANT_DRIVERS_INTERRUPT_H

#include "drivers/command.h"

/* From now on they are only noted. One that the caller of the command ignores stays ignored. */
void defer_interrupts(void);

/* The signal that any rank has had, or 0. Every rank calls this. */
int noted_interrupt(const context_t *context);

/* If there was one, ends the process by it, as a shell expects. */
void end_if_interrupted(void);

#endif
