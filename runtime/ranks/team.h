/* What the runtime asks of the library that carries messages between ranks. */
#ifndef COURANT_RUNTIME_RANKS_TEAM_H
#define COURANT_RUNTIME_RANKS_TEAM_H

#include <stddef.h>

/* Processes that share a grid. The runtime itself does not know MPI. */
typedef struct {
  int rank, size;
  /* These two return at once, and `wait` finishes all that they began. */
  void (*send)(int to, int tag, const void *bytes, size_t size);
  void (*receive)(int from, int tag, void *bytes, size_t size);
  void (*wait)(void);
  void (*take_largest)(double *values, int count); /* of each, among all the ranks */
} courant_team;

#endif
