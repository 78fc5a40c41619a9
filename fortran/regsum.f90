! regsum for Fortran: the calls of regsum.h under the same names, which docs/fortran.md lists.
!
! C's count x dim array is x(dim, count), and counts come from the arrays. Each subroutine that can
! fail takes an optional `stat`; without it, a failure stops the program with its cause.
!
! No dummy array is `contiguous`: gfortran 12 copies a caller's own dummy array into such a one even
! if it is absent, and crashes. A section with strides is packed where it is handed to C.
module regsum
    use regsum_bindings, only: regsum_kernel
    use regsum_constants
    use regsum_general_sum
    use regsum_kernels
    use regsum_plans
    use regsum_support, only: regsum_external, regsum_progress, regsum_strerror, regsum_version
    use regsum_systems
    implicit none
    private :: bad_points, dim_of, handle_of
end module
