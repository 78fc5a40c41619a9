! regsum for Fortran: the calls of regsum.h under the same names, which docs/fortran.md lists.
!
! C's count x dim array is x(dim, count), and counts come from the arrays. Each subroutine that can
! fail takes an optional `stat`; without it, a failure stops the program with its cause.
module regsum
    use regsum_bindings, only: regsum_kernel
    use regsum_constants
    use regsum_kernels
    use regsum_plans
    use regsum_support, only: regsum_progress, regsum_strerror, regsum_version
    use regsum_systems
    implicit none
    private :: bad_points, handle_of
end module
