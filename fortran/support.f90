! What every call shares: strings, shapes, failure and callbacks.
module regsum_support
    use, intrinsic :: iso_fortran_env, only: error_unit
    use regsum_bindings
    use regsum_constants
    implicit none

    abstract interface
        ! Told how far the work has come (0 to 1) and what is under way. True cancels it.
        logical function regsum_progress(fraction, activity)
            import
            real(c_double), intent(in) :: fraction
            character(*), intent(in) :: activity
        end function

        ! An outside field at `time`. One output is present, and arrives full of zeros: the
        ! acceleration, or the potential for unit mass. True fails the call that asked.
        logical function regsum_external(time, x, acceleration, potential)
            import
            real(c_double), intent(in) :: time, x(:, :)
            real(c_double), intent(inout), optional :: acceleration(:, :), potential(:)
        end function
    end interface

    ! The context that C hands back to `relay`.
    type :: listener
        procedure(regsum_progress), pointer, nopass :: progress => null()
    end type

    interface
        pure integer(c_size_t) function strlen(text) bind(c)
            import
            type(c_ptr), value :: text
        end function
    end interface

contains

    ! A C string that is not NULL.
    function from_c(pointer) result(text)
        type(c_ptr), intent(in) :: pointer
        character(strlen(pointer)) :: text
        character(kind=c_char), pointer :: letters(:)

        call c_f_pointer(pointer, letters, [len(text)])
        text = transfer(letters, text)
    end function

    function to_c(text)
        character(*), intent(in) :: text
        character(len_trim(text) + 1, c_char) :: to_c

        to_c = trim(text)//c_null_char
    end function

    function regsum_strerror(status) result(text)
        integer, intent(in) :: status
        character(:), allocatable :: text

        select case (status)
        case (REGSUM_ERROR_SHAPE)
            text = "an array's shape does not fit the dimension or the other arrays"
        case (REGSUM_ERROR_STEP_COUNT)
            text = 'the number of steps must not be negative'
        case default
            text = from_c(c_strerror(status))
        end select
    end function

    function regsum_version() result(text)
        character(:), allocatable :: text

        text = from_c(c_version())
    end function

    ! How many points there are: those of `at`, or without it those of x.
    pure integer(c_size_t) function count_of(x, at)
        real(c_double), intent(in) :: x(:, :)
        real(c_double), intent(in), optional :: at(:, :)

        count_of = size(x, 2, c_size_t)
        if (present(at)) count_of = size(at, 2, c_size_t)
    end function

    ! gfortran takes an empty expression for an absent argument. So without `at`, an output with
    ! room for no points means that there are no targets.
    pure integer(c_size_t) function target_count(x, at, vectors, numbers, matrices)
        real(c_double), intent(in) :: x(..)
        real(c_double), intent(in), optional :: at(..), vectors(..), numbers(..), matrices(..)

        target_count = size(x, 2, c_size_t)
        if (present(vectors)) target_count = target_count*min(size(vectors, 2), 1)
        if (present(numbers)) target_count = target_count*min(size(numbers, 1), 1)
        if (present(matrices)) target_count = target_count*min(size(matrices, 3), 1)
        if (present(at)) target_count = size(at, 2, c_size_t)
    end function

    ! As with Fortran's own stat=, a failure that the caller does not ask about stops the program.
    subroutine finish(status, stat)
        integer, intent(in) :: status
        integer, intent(out), optional :: stat

        if (present(stat)) then
            stat = status
        else if (status /= REGSUM_OK) then
            write (error_unit, '(2a)') 'regsum: ', regsum_strerror(status)
            error stop 1
        end if
    end subroutine

    ! Fails the call if the plan or system was never created, or has been destroyed.
    logical function missing(handle, stat)
        type(c_ptr), intent(in) :: handle
        integer, intent(out), optional :: stat

        missing = .not. c_associated(handle)
        if (missing) call finish(REGSUM_ERROR_NULL, stat)
    end function

    ! Fails the call if the array is there and has another shape.
    logical function misfit(name, array, wanted, stat)
        character(*), intent(in) :: name
        type(*), intent(in), optional :: array(..)
        integer(c_size_t), intent(in) :: wanted(:)
        integer, intent(out), optional :: stat
        character(*), parameter :: extents = '(a, *(i0, :, " x "))'

        misfit = present(array)
        if (misfit) misfit = any(shape(array, c_size_t) /= wanted)
        if (.not. misfit) return
        if (.not. present(stat)) then
            write (error_unit, extents, advance='no') 'regsum: '//name//' is ', shape(array)
            write (error_unit, extents) ', and must be ', wanted
            error stop 1
        end if
        stat = REGSUM_ERROR_SHAPE
    end function

    ! For a call that is about to stop the program: says which width is at fault, if one is.
    subroutine name_bad_width(name, widths)
        character(*), intent(in) :: name
        real(c_double), intent(in) :: widths(:)
        integer :: j

        j = findloc(widths >= 0 .and. widths <= huge(widths), .false., 1)
        if (j > 0) write (error_unit, '(a, i0, a, g0)') 'regsum: element ', j, &
            ' of '//name//' is ', widths(j)
    end subroutine

    integer(c_int) function relay(context, fraction, activity) bind(c, name='')
        type(c_ptr), value :: context, activity
        real(c_double), value :: fraction
        type(listener), pointer :: caller

        call c_f_pointer(context, caller)
        relay = merge(1, 0, caller%progress(fraction, from_c(activity)))
    end function

    ! The callback to give C, with c_loc(caller) as its context.
    type(c_funptr) function listen(caller, progress)
        type(listener), intent(out) :: caller
        procedure(regsum_progress), optional :: progress

        listen = c_null_funptr
        if (.not. present(progress)) return
        caller%progress => progress
        listen = c_funloc(relay)
    end function
end module
