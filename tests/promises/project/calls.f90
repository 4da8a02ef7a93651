! Uses every name of the module of version 0.1, with each argument by its keyword.
program calls
  use, intrinsic :: iso_c_binding
  use wave
  implicit none
  type(wave_params) :: params
  type(courant_axis) :: axis
  type(courant_report) :: report
  type(courant_place) :: place = courant_place(x=1, t=2, y=3, z=4, unknown=0)
  type(c_ptr) :: solver
  real(c_double) :: u(4) = [1, 2, 3, 4], padded(1 - wave_ghosts:4 + wave_ghosts) = 7, moved(4)
  real(c_double), allocatable :: workspace(:)

  call expect(all([courant_ok, courant_bad_argument, courant_no_memory, courant_not_finite, &
                   courant_no_time_scale, courant_step_vanished, courant_singular, &
                   courant_no_convergence, courant_inadmissible] == [0, 1, 2, 3, 4, 5, 6, 7, 8]))
  call expect(all([courant_outflow, courant_periodic, courant_inflow, courant_fixed, &
                   courant_gradient, courant_wall] == [0, 1, 2, 3, 4, 5]))
  call expect(wave_unknowns == 1 .and. wave_dimensions == 1 .and. place%t == 2)

  params = wave_default_params()
  call expect(params%c == 2)
  axis = courant_axis(lower=0, upper=4, cells=4, nodes=.false., positions=c_null_ptr, &
                      left=courant_boundary(rule=courant_inflow, value=9, &
                                            function=c_null_funptr, context=c_null_ptr), &
                      right=courant_boundary())
  call expect(wave_create(params=params, axis=axis, timing=courant_timing(cfl=1, dt=0), &
                          solver=solver) == courant_ok)
  call expect(wave_set_state(solver=solver, t=0d0, u=u) == courant_ok)
  call expect(wave_advance(solver=solver, until=1d0) == courant_ok)
  call expect(wave_get_state(solver=solver, u=u) == courant_ok)
  call expect(wave_report(solver=solver, report=report) == courant_ok)
  call wave_destroy(solver=solver)
  call expect(all(u == [9, 9, 1, 2]))
  call expect(report%t == 1 .and. report%dt == 0.5 .and. report%steps == 2 .and. report%retaken == 0)
  call expect(all([report%failed_x, report%failed_y, report%failed_z] == 0))

  padded(1:4) = u
  allocate (workspace(wave_workspace_size(axis=axis)))
  call expect(wave_step(params=params, axis=axis, t=0d0, dt=0.5d0, u=padded(1), u_next=moved, &
                        workspace=workspace) == courant_ok)
  call expect(all(moved == [7, 9, 9, 1]))
contains
  subroutine expect(holds)
    logical, intent(in) :: holds
    if (.not. holds) error stop "a promise is broken"
  end subroutine
end program
