! One upwind step at a Courant number of 1 moves a row of a Fortran array by one cell.
program row_of_a_matrix
  use patch
  implicit none
  real(c_double), target :: u(2, 1 - patch_ghosts:9 + patch_ghosts), next(9)
  real(c_double), allocatable :: workspace(:)
  type(courant_patch) :: cells
  type(patch_params) :: params
  type(patch_arrays) :: arrays
  real(c_double) :: longest
  integer :: i

  u(1, :) = -1
  u(2, :) = [(i**2, i = 1 - patch_ghosts, 9 + patch_ghosts)]
  cells%cells(1) = 9
  cells%spacing(1) = 0.5
  params = patch_default_params()
  params%c = 2
  arrays%u(1) = courant_input(c_loc(u(2, 1)), [2, 0, 0])
  arrays%u_next(1) = courant_output(c_loc(next), [1, 0, 0])
  allocate (workspace(patch_workspace_size(cells)))
  if (patch_stable_step(params, cells, arrays, workspace, longest) /= courant_ok) error stop 1
  if (longest /= 0.25) error stop 2
  if (patch_step(params, cells, 0d0, longest, arrays, workspace) /= courant_ok) error stop 3
  if (any(next /= u(2, 0:8))) error stop 4
end program
