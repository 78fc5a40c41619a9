! The gradient and potential at four charges on the corners of a square.
!
!     gfortran sum.f90 $(pkg-config --libs regsum)
module regsum
    use, intrinsic :: iso_c_binding
    implicit none

    type, bind(c) :: regsum_kernel
        integer(c_int) :: dim, order
        real(c_double) :: eps
    end type

    interface
        integer(c_int) function regsum_plan_create(plan, kernel) bind(c)
            import
            type(c_ptr), intent(out) :: plan
            type(regsum_kernel), value :: kernel
        end function

        subroutine regsum_plan_destroy(plan) bind(c)
            import
            type(c_ptr), value :: plan
        end subroutine

        ! C's row-major count x dim is Fortran's (dim, count). An absent output is NULL.
        integer(c_int) function regsum_sum(plan, count, x, q, gradient, potential) bind(c)
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: x(*), q(*)
            real(c_double), intent(inout), optional :: gradient(*), potential(*)
        end function

        type(c_ptr) function regsum_strerror(status) bind(c)
            import
            integer(c_int), value :: status
        end function

        integer(c_size_t) function strlen(text) bind(c)
            import
            type(c_ptr), value :: text
        end function
    end interface

contains

    ! Stops with the library's message unless the status is REGSUM_OK.
    subroutine check(status)
        use, intrinsic :: iso_fortran_env, only: error_unit
        integer(c_int), intent(in) :: status
        character(kind=c_char), pointer :: message(:)

        if (status == 0) return
        call c_f_pointer(regsum_strerror(status), message, [strlen(regsum_strerror(status))])
        write (error_unit, '(*(a))') message
        error stop 1
    end subroutine
end module

program square
    use regsum
    implicit none

    integer(c_size_t), parameter :: count = 4
    real(c_double) :: x(3, count), q(count), gradient(3, count), potential(count)
    type(c_ptr) :: plan
    integer(c_size_t) :: j

    x = reshape([0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], shape(x))
    q = [1, -1, 1, -1]

    call check(regsum_plan_create(plan, regsum_kernel(dim=3, order=4, eps=0.01_c_double)))
    call check(regsum_sum(plan, count, x, q, gradient, potential))
    call regsum_plan_destroy(plan)

    print '(4f20.16)', (gradient(:, j), potential(j), j=1, count)
end program
