/* A rig and a state in; out, the place where its numerical flux F(u, u) is not f(u), if that can be
 * found. It can for a step of the form u - dt/dx (F[i+1/2] - F[i-1/2]). */
#ifndef COURANT_LIBRARY_SURVEY_FACE_FLUX_H
#define COURANT_LIBRARY_SURVEY_FACE_FLUX_H

#include "library/trials/kernel/rig.h"

typedef struct {
  const char *evidence; /* NULL if no wrong flux was found */
  span_t place;         /* of the branch of F that is taken */
} wrong_flux_t;

wrong_flux_t find_wrong_flux(const rig_t *rig, const double *state);

#endif
