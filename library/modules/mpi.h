/* The runtime's team, over MPI. A failure of MPI itself ends every rank. */
#ifndef COURANT_LIBRARY_MODULES_MPI_H
#define COURANT_LIBRARY_MODULES_MPI_H

#include "runtime/ranks/team.h"

typedef struct {
  const courant_team *(*join)(void);
  int (*ranks_on_this_machine)(void); /* once it has joined */
  void (*leave)(void);
} mpi_module_t;

#endif
