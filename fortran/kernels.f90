! The kernel at a radius, and choosing its width.
module regsum_kernels
    use regsum_support
    implicit none
    private
    public :: regsum_kernel_at, regsum_smoothing_error, regsum_eps_for_smoothing_error, &
              regsum_screened_kernel_at, regsum_screened_smoothing_error, &
              regsum_eps_for_screened_smoothing_error

contains

    subroutine regsum_kernel_at(kernel, radius, value, derivative, laplacian, stat)
        type(regsum_kernel), intent(in) :: kernel
        real(c_double), intent(in) :: radius
        real(c_double), intent(out), optional :: value, derivative, laplacian
        integer, intent(out), optional :: stat

        call finish(c_kernel_at(kernel, radius, value, derivative, laplacian), stat)
    end subroutine

    subroutine regsum_smoothing_error(kernel, radius, error, stat)
        type(regsum_kernel), intent(in) :: kernel
        real(c_double), intent(in) :: radius
        real(c_double), intent(out) :: error
        integer, intent(out), optional :: stat

        call finish(c_smoothing_error(kernel, radius, error), stat)
    end subroutine

    subroutine regsum_eps_for_smoothing_error(dim, order, error, radius, eps, stat)
        integer, intent(in) :: dim, order
        real(c_double), intent(in) :: error, radius
        real(c_double), intent(out) :: eps
        integer, intent(out), optional :: stat

        call finish(c_eps_for_smoothing_error(dim, order, error, radius, eps), stat)
    end subroutine

    subroutine regsum_screened_kernel_at(kernel, kappa, radius, value, derivative, laplacian, stat)
        type(regsum_kernel), intent(in) :: kernel
        real(c_double), intent(in) :: kappa, radius
        real(c_double), intent(out), optional :: value, derivative, laplacian
        integer, intent(out), optional :: stat

        call finish(c_screened_kernel_at(kernel, kappa, radius, value, derivative, laplacian), stat)
    end subroutine

    subroutine regsum_screened_smoothing_error(kernel, kappa, radius, error, stat)
        type(regsum_kernel), intent(in) :: kernel
        real(c_double), intent(in) :: kappa, radius
        real(c_double), intent(out) :: error
        integer, intent(out), optional :: stat

        call finish(c_screened_smoothing_error(kernel, kappa, radius, error), stat)
    end subroutine

    subroutine regsum_eps_for_screened_smoothing_error(dim, order, kappa, error, radius, eps, stat)
        integer, intent(in) :: dim, order
        real(c_double), intent(in) :: kappa, error, radius
        real(c_double), intent(out) :: eps
        integer, intent(out), optional :: stat

        call finish(c_eps_for_screened_smoothing_error(dim, order, kappa, error, radius, eps), stat)
    end subroutine
end module
