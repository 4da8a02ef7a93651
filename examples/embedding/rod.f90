! The bare step of an implicit scheme, from Fortran. Between two cold ends, each step of
! Crank-Nicolson multiplies a half sine by the scheme's amplification factor.
program rod
  use, intrinsic :: iso_c_binding, only: c_double
  use heat
  implicit none

  integer, parameter :: dp = c_double, cells = 50, steps = 20, ghosts = heat_ghosts
  real(dp), parameter :: pi = acos(-1.0_dp), dx = 1.0_dp / cells, dt = 0.01_dp
  real(dp), dimension(1 - ghosts:cells + ghosts) :: u, u_next
  real(dp), allocatable :: workspace(:)
  real(dp) :: mode(cells), damping, amplitude
  type(heat_params) :: params
  type(courant_axis) :: axis
  integer :: i, n

  params = heat_default_params()
  params%alpha = 0.5_dp
  axis = courant_axis(lower=0, upper=1, cells=cells)
  axis%left = courant_boundary(rule=courant_fixed, value=0)
  axis%right = axis%left
  allocate (workspace(heat_workspace_size(axis)))

  mode = [(sin(pi * (i - 0.5_dp) * dx), i=1, cells)]
  u(1:cells) = mode
  do n = 0, steps - 1
    ! The ghosts are ours to fill: they are odd about a cold end.
    u(1 - ghosts:0) = -u(ghosts:1:-1)
    u(cells + 1:) = -u(cells:cells + 1 - ghosts:-1)
    if (heat_step(params, axis, n * dt, dt, u(1), u_next(1), workspace) /= courant_ok) &
      error stop 'a step failed'
    u(1:cells) = u_next(1:cells)
  end do
  deallocate (workspace)

  damping = params%alpha * dt / dx**2 * (1 - cos(pi * dx))
  amplitude = ((1 - damping) / (1 + damping))**steps
  print '(2(a, f14.12))', 'the peak is ', maxval(u(1:cells)), ', and should be ', amplitude * maxval(mode)
  if (.not. all(abs(u(1:cells) - amplitude * mode) < 1e-12_dp)) error stop 'the rod is wrong'
end program rod
