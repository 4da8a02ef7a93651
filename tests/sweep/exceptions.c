#include "tests/sweep/exceptions.h"

#include "tests/sweep/models.h"

#include <stddef.h>

const exception_t exceptions[] = {
    /* One-sided differences. The ghosts of an inner stage are then not the mirror image of the
     * cells inside, so something crosses a wall. */
    {" forward_space maccormack maccormack_viscous warming_kutler_lomax "
     "warming_kutler_lomax_tuned ",
     CONSERVES, "wall", "a wall leaks"},
    {" forward_space maccormack maccormack_viscous warming_kutler_lomax warming_kutler_lomax_tuned "
     "maccormack_source maccormack_semi_implicit maccormack_limited maccormack_split saulyev ",
     MIRRORS, NULL, "not symmetric"},
    /* A sweep takes the flux through a face at the old level for one cell, and at the new for the
     * other. On a ring these differences cancel. */
    {" saulyev barakat_clark larkin ", CONSERVES, "gradient", "insulated end leaks"},
    /* Its boxes lie between the points, so among centres they leave out half a cell at each end. */
    {" keller_box ", CONSERVES, "gradient", "insulated end needs grid nodes"},
    {" upwind_nonconservative ", CONSERVES, NULL, "not conservative"},
    /* 1e-6 is added to the square of a jump. */
    {" reconstructed_euler weno5_euler weno5 ", IGNORES_UNITS, NULL, "epsilon has units"},
    /* The viscosity is k times a jump, and so k is a speed over the unknown. */
    {" maccormack_viscous ", IGNORES_UNITS, NULL, "k has units"},
    /* As in LeVeque's book, the ratio of two waves is a scalar product over all the unknowns. */
    {" wave_propagation ", IGNORES_UNITS, NULL, "depends on its units"},
    /* Steps along two axes do not commute. A plane wave must still be the same along either. */
    {" dimension_split fractional_step ", SWAPS_AXES, NULL, "starts along x"},
    /* Its viscosity takes a whole jump away in a step, and a parabola's jump at a face can be the
       larger. */
    {" lax_friedrichs ", FINISHES, NULL, "unstable with face values of high order"},
    {0},
};
