! Lorenz-63, speaking the protocol of docs/programs.md without a helper.
! Build it with: gfortran -O2 -o lorenz63 lorenz63.f90
program lorenz63
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  integer, parameter :: d = 3
  integer(int64) :: n, j
  integer :: requests, answers, status
  real(real64) :: t, dt, sigma, rho, beta
  real(real64), allocatable :: states(:, :)

  open (newunit=requests, file='/dev/stdin', access='stream', action='read')
  open (newunit=answers, file='/dev/stdout', access='stream', action='write')
  write (answers) '{"filterscope": 1, "title": "Lorenz-63 in Fortran", "names": ["x", "y", "z"], ', &
    '"params": [{"name": "sigma", "default": 10}, {"name": "rho", "default": 28}, ', &
    '{"name": "beta", "default": 2.6666666666666665}], ', &
    '"prior_mean": [1.509, -1.531, 25.46], "prior_variance": 2}', new_line('a')
  flush (answers)

  do
    read (requests, iostat=status) n, t, dt, sigma, rho, beta
    if (status /= 0) exit
    allocate (states(d, n))
    read (requests) states
    do j = 1, n
      call step(states(:, j))
    end do
    write (answers) n*d, states, n*d
    flush (answers)
    deallocate (states)
  end do

contains

  pure function drift(x)
    real(real64), intent(in) :: x(d)
    real(real64) :: drift(d)
    drift = [sigma*(x(2) - x(1)), x(1)*(rho - x(3)) - x(2), x(1)*x(2) - beta*x(3)]
  end function

  subroutine step(x)
    real(real64), intent(inout) :: x(d)
    real(real64), dimension(d) :: k1, k2, k3, k4
    k1 = drift(x)
    k2 = drift(x + dt/2*k1)
    k3 = drift(x + dt/2*k2)
    k4 = drift(x + dt*k3)
    x = x + dt/6*(k1 + 2*k2 + 2*k3 + k4)
  end subroutine
end program
