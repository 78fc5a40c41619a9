! The gradient and potential at four charges on the corners of a square.
!
!     gfortran sum.f90 $(pkg-config --cflags --libs regsum_fortran)
program square
    use, intrinsic :: iso_fortran_env, only: real64
    use regsum
    implicit none

    real(real64) :: x(3, 4), q(4), gradient(3, 4), potential(4)
    type(regsum_plan) :: plan
    integer :: j

    x = reshape([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], shape(x))
    q = [1, -1, 1, -1]

    call regsum_plan_create(plan, regsum_kernel(dim=3, order=4, eps=0.01_real64))
    call regsum_sum(plan, x, q, gradient, potential)
    call regsum_plan_destroy(plan)

    print '(4f20.16)', (gradient(:, j), potential(j), j=1, size(q))
end program
