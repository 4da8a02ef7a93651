/* The runtime's team, over MPI. A failure of MPI itself ends every rank. */
#ifndef COURANT_DRIVERS_MODULES_MPI_H
#define COURANT_DRIVERS_MODULES_MPI_H

#include "runtime/layout.h"

typedef struct {
  const courant_team *(*join)(void);
  int (*ranks_on_this_machine)(void); /* once it has joined */
  void (*leave)(void);
} mpi_module_t;

#endif
