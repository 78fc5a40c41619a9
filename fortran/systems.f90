! Particles and vortices in motion, and advice on how to move them.
module regsum_systems
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use regsum_plans
    use regsum_support
    implicit none
    private
    public :: regsum_system, regsum_gravity_coupling, regsum_system_create, &
              regsum_system_create_vortices, regsum_system_destroy, regsum_system_set_weights, &
              regsum_integrator_name, regsum_system_set_integrator, regsum_system_advance, &
              regsum_system_steps, regsum_system_state, regsum_system_energy, &
              regsum_system_singular_energy, regsum_system_check_energy, regsum_system_momenta, &
              regsum_eps_for_modelling_error, regsum_advice, regsum_advise, regsum_advice_destroy, &
              regsum_advice_settings, regsum_advice_forecast
    public :: regsum_system_set_external, regsum_system_add_external, regsum_system_time, &
              regsum_system_set_time, regsum_system_set_state, regsum_system_check_gaps, &
              regsum_system_set_widths

    ! The context that C hands back to `relay_field`.
    type :: outside_field
        procedure(regsum_external), pointer, nopass :: external => null()
        integer(c_size_t) :: dim = 0
    end type

    type :: regsum_system
        private
        type(c_ptr) :: handle = c_null_ptr
        integer(c_size_t) :: dim = 0, count = 0
        type(outside_field), pointer :: field => null()
    end type

    type :: regsum_advice
        private
        type(c_ptr) :: handle = c_null_ptr
    end type

    interface regsum_system_advance
        module procedure advance_int32, advance_int64
    end interface

contains

    real(c_double) function regsum_gravity_coupling(dim, newton)
        integer, intent(in) :: dim
        real(c_double), intent(in) :: newton

        regsum_gravity_coupling = c_gravity_coupling(dim, newton)
    end function

    ! Without `coupling` it is 1.
    subroutine regsum_system_create(system, plan, x, v, m, q, coupling, stat)
        type(regsum_system), intent(out) :: system
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :)
        real(c_double), intent(in), optional :: v(:, :), m(:), q(:)
        real(c_double), intent(in), optional :: coupling
        integer, intent(out), optional :: stat
        real(c_double) :: factor

        factor = 1
        if (present(coupling)) factor = coupling
        system = regsum_system(dim=size(x, 1), count=count_of(x))
        if (bad_points(plan, 'x', x, stat)) return
        if (misfit('v', v, [system%dim, system%count], stat)) return
        if (misfit('m', m, [system%count], stat)) return
        if (misfit('q', q, [system%count], stat)) return
        call finish(c_system_create(system%handle, handle_of(plan), system%count, x, v, m, q, &
                                    factor), stat)
    end subroutine

    subroutine regsum_system_create_vortices(system, plan, x, circulation, filament, stat)
        type(regsum_system), intent(out) :: system
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), circulation(:)
        integer(c_int), intent(in), optional :: filament(:)
        integer, intent(out), optional :: stat

        system = regsum_system(dim=size(x, 1), count=count_of(x))
        if (bad_points(plan, 'x', x, stat)) return
        if (misfit('circulation', circulation, [system%count], stat)) return
        if (misfit('filament', filament, [system%count], stat)) return
        call finish(c_system_create_vortices(system%handle, handle_of(plan), system%count, x, &
                                             circulation, filament), stat)
    end subroutine

    subroutine regsum_system_destroy(system)
        type(regsum_system), intent(inout) :: system

        call c_system_destroy(system%handle)
        if (associated(system%field)) deallocate (system%field)
        system = regsum_system()
    end subroutine

    ! weights(k, j) takes the place of q(j) q(k) in the force on particle j.
    subroutine regsum_system_set_weights(system, weights, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in) :: weights(:, :)
        integer, intent(out), optional :: stat

        if (missing(system%handle, stat)) return
        if (misfit('weights', weights, [system%count, system%count], stat)) return
        call finish(c_system_set_weights(system%handle, weights), stat)
    end subroutine

    ! Without `eps` every particle has the kernel's own width.
    subroutine regsum_system_set_widths(system, eps, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in), optional :: eps(:)
        integer, intent(out), optional :: stat
        integer :: status

        if (missing(system%handle, stat)) return
        if (misfit('eps', eps, [system%count], stat)) return
        status = c_system_set_widths(system%handle, eps)
        if (status == REGSUM_ERROR_WIDTH .and. .not. present(stat)) call name_bad_width('eps', eps)
        call finish(status, stat)
    end subroutine

    integer(c_int) function relay_field(context, time, count, x, acceleration, potential) &
            bind(c, name='')
        type(c_ptr), value :: context, x, acceleration, potential
        real(c_double), value :: time
        integer(c_size_t), value :: count
        type(outside_field), pointer :: field
        real(c_double), pointer :: points(:, :), vectors(:, :), numbers(:)
        logical :: failed

        call c_f_pointer(context, field)
        call c_f_pointer(x, points, [field%dim, count])
        if (c_associated(acceleration)) then
            call c_f_pointer(acceleration, vectors, [field%dim, count])
            failed = field%external(time, points, acceleration=vectors)
        else
            call c_f_pointer(potential, numbers, [count])
            failed = field%external(time, points, potential=numbers)
        end if
        relay_field = merge(1, 0, failed)
    end function

    ! Without `external` it removes the callback.
    subroutine regsum_system_set_external(system, external, stat)
        type(regsum_system), intent(inout) :: system
        procedure(regsum_external), optional :: external
        integer, intent(out), optional :: stat
        type(c_funptr) :: callback

        if (missing(system%handle, stat)) return
        if (.not. associated(system%field)) allocate (system%field)
        callback = c_null_funptr
        if (present(external)) then
            system%field%external => external
            system%field%dim = system%dim
            callback = c_funloc(relay_field)
        end if
        call finish(c_system_set_external(system%handle, callback, c_loc(system%field)), stat)
    end subroutine

    subroutine regsum_system_add_external(system, field, stat)
        type(regsum_system), intent(inout) :: system
        character(*), intent(in) :: field
        integer, intent(out), optional :: stat

        call finish(c_system_add_external(system%handle, to_c(field)), stat)
    end subroutine

    ! For index 1, 2, ...; empty past the last.
    function regsum_integrator_name(index) result(name)
        integer, intent(in) :: index
        character(:), allocatable :: name
        type(c_ptr) :: found

        found = c_integrator_name(index - 1_c_size_t)
        name = ''
        if (c_associated(found)) name = from_c(found)
    end function

    subroutine regsum_system_set_integrator(system, name, stat)
        type(regsum_system), intent(inout) :: system
        character(*), intent(in) :: name
        integer, intent(out), optional :: stat

        call finish(c_system_set_integrator(system%handle, to_c(name)), stat)
    end subroutine

    subroutine advance_int64(system, dt, steps, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in) :: dt
        integer(int64), intent(in) :: steps
        integer, intent(out), optional :: stat

        if (steps < 0) then
            call finish(REGSUM_ERROR_STEP_COUNT, stat)
        else
            call finish(c_system_advance(system%handle, dt, int(steps, c_size_t)), stat)
        end if
    end subroutine

    subroutine advance_int32(system, dt, steps, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in) :: dt
        integer(int32), intent(in) :: steps
        integer, intent(out), optional :: stat

        call advance_int64(system, dt, int(steps, int64), stat)
    end subroutine

    integer(int64) function regsum_system_steps(system)
        type(regsum_system), intent(in) :: system

        regsum_system_steps = c_system_steps(system%handle)
    end function

    real(c_double) function regsum_system_time(system)
        type(regsum_system), intent(in) :: system

        regsum_system_time = c_system_time(system%handle)
    end function

    subroutine regsum_system_set_time(system, time, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in) :: time
        integer, intent(out), optional :: stat

        call finish(c_system_set_time(system%handle, time), stat)
    end subroutine

    ! Fails the call unless there is a system, and each array that is there fits its particles.
    logical function bad_state(system, x, v, stat)
        type(regsum_system), intent(in) :: system
        real(c_double), intent(in), optional :: x(:, :), v(:, :)
        integer, intent(out), optional :: stat

        bad_state = missing(system%handle, stat)
        if (.not. bad_state) bad_state = misfit('x', x, [system%dim, system%count], stat)
        if (.not. bad_state) bad_state = misfit('v', v, [system%dim, system%count], stat)
    end function

    subroutine regsum_system_set_state(system, x, v, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in), optional :: x(:, :), v(:, :)
        integer, intent(out), optional :: stat

        if (bad_state(system, x, v, stat)) return
        call finish(c_system_set_state(system%handle, x, v), stat)
    end subroutine

    subroutine regsum_system_state(system, x, v, stat)
        type(regsum_system), intent(in) :: system
        real(c_double), intent(inout), optional :: x(:, :), v(:, :)
        integer, intent(out), optional :: stat

        if (bad_state(system, x, v, stat)) return
        call finish(c_system_state(system%handle, x, v), stat)
    end subroutine

    subroutine regsum_system_energy(system, energy, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(out) :: energy
        integer, intent(out), optional :: stat

        call finish(c_system_energy(system%handle, energy), stat)
    end subroutine

    subroutine regsum_system_singular_energy(system, energy, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(out) :: energy
        integer, intent(out), optional :: stat

        call finish(c_system_singular_energy(system%handle, energy), stat)
    end subroutine

    subroutine regsum_system_check_energy(system, initial, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in) :: initial
        integer, intent(out), optional :: stat

        call finish(c_system_check_energy(system%handle, initial), stat)
    end subroutine

    subroutine regsum_system_check_gaps(system, time, stat)
        type(regsum_system), intent(in) :: system
        real(c_double), intent(inout), optional :: time
        integer, intent(out), optional :: stat

        call finish(c_system_check_gaps(system%handle, time), stat)
    end subroutine

    subroutine regsum_system_momenta(system, momentum, angular_momentum, stat)
        type(regsum_system), intent(in) :: system
        real(c_double), intent(inout), optional :: momentum(:), angular_momentum(:)
        integer, intent(out), optional :: stat

        if (misfit('momentum', momentum, [3_c_size_t], stat)) return
        if (misfit('angular_momentum', angular_momentum, [3_c_size_t], stat)) return
        call finish(c_system_momenta(system%handle, momentum, angular_momentum), stat)
    end subroutine

    subroutine regsum_eps_for_modelling_error(system, error, eps, stat)
        type(regsum_system), intent(inout) :: system
        real(c_double), intent(in) :: error
        real(c_double), intent(out) :: eps
        integer, intent(out), optional :: stat

        call finish(c_eps_for_modelling_error(system%handle, error, eps), stat)
    end subroutine

    subroutine regsum_advise(advice, system, time, error, budget, progress, stat)
        type(regsum_advice), intent(out) :: advice
        type(regsum_system), intent(in) :: system
        real(c_double), intent(in) :: time, error, budget
        procedure(regsum_progress), optional :: progress
        integer, intent(out), optional :: stat
        type(listener), target :: caller
        type(c_funptr) :: callback

        callback = listen(caller, progress)
        call finish(c_advise(advice%handle, system%handle, time, error, budget, callback, &
                             c_loc(caller)), stat)
    end subroutine

    subroutine regsum_advice_destroy(advice)
        type(regsum_advice), intent(inout) :: advice

        call c_advice_destroy(advice%handle)
        advice = regsum_advice()
    end subroutine

    subroutine regsum_advice_settings(advice, choice, kernel, integrator, steps, stat)
        type(regsum_advice), intent(in) :: advice
        integer, intent(in) :: choice
        type(regsum_kernel), intent(inout), optional :: kernel
        character(:), allocatable, intent(out), optional :: integrator
        integer(int64), intent(out), optional :: steps
        integer, intent(out), optional :: stat
        type(c_ptr) :: name
        integer(c_size_t) :: count

        name = c_null_ptr
        count = 0
        call finish(c_advice_settings(advice%handle, choice, kernel, name, count), stat)
        if (present(steps)) steps = count
        if (.not. present(integrator)) return
        integrator = ''
        if (c_associated(name)) integrator = from_c(name)
    end subroutine

    subroutine regsum_advice_forecast(advice, choice, seconds, error, coverage, stat)
        type(regsum_advice), intent(in) :: advice
        integer, intent(in) :: choice
        real(c_double), intent(out), optional :: seconds, error, coverage
        integer, intent(out), optional :: stat

        call finish(c_advice_forecast(advice%handle, choice, seconds, error, coverage), stat)
    end subroutine
end module
