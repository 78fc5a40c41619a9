! Plans, their sums, and tuning.
module regsum_plans
    use regsum_support
    implicit none
    private
    public :: regsum_plan, regsum_plan_create, regsum_plan_destroy, regsum_plan_set_threads, &
              regsum_plan_set_tolerance, regsum_plan_set_variant, regsum_plan_set_progress, &
              regsum_plan_variant, regsum_sum, regsum_sum_at, regsum_sum_weighted, &
              regsum_sum_batch, regsum_sum_many, regsum_vortex_velocity, regsum_tune, &
              regsum_plan_tune, regsum_plan_set_box, regsum_plan_set_screening, &
              regsum_tolerance_for_rms, handle_of, dim_of, bad_points

    type :: regsum_plan
        private
        type(c_ptr) :: handle = c_null_ptr
        integer(c_size_t) :: dim = 0
        type(listener), pointer :: caller => null()
    end type

    ! A strength is one number in 2D, and three in 3D.
    interface regsum_vortex_velocity
        module procedure velocity_of_numbers, velocity_of_columns
    end interface

contains

    subroutine regsum_plan_create(plan, kernel, stat)
        type(regsum_plan), intent(out) :: plan
        type(regsum_kernel), intent(in) :: kernel
        integer, intent(out), optional :: stat

        plan%dim = kernel%dim
        call finish(c_plan_create(plan%handle, kernel), stat)
    end subroutine

    subroutine regsum_plan_destroy(plan)
        type(regsum_plan), intent(inout) :: plan

        call c_plan_destroy(plan%handle)
        if (associated(plan%caller)) deallocate (plan%caller)
        plan = regsum_plan()
    end subroutine

    subroutine regsum_plan_set_threads(plan, threads, stat)
        type(regsum_plan), intent(inout) :: plan
        integer, intent(in) :: threads
        integer, intent(out), optional :: stat

        call finish(c_plan_set_threads(plan%handle, threads), stat)
    end subroutine

    subroutine regsum_plan_set_tolerance(plan, tolerance, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: tolerance
        integer, intent(out), optional :: stat

        call finish(c_plan_set_tolerance(plan%handle, tolerance), stat)
    end subroutine

    ! Without `periods` it is free space.
    subroutine regsum_plan_set_box(plan, periods, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in), optional :: periods(:)
        integer, intent(out), optional :: stat

        if (missing(plan%handle, stat)) return
        if (misfit('periods', periods, [plan%dim], stat)) return
        call finish(c_plan_set_box(plan%handle, periods), stat)
    end subroutine

    subroutine regsum_plan_set_screening(plan, kappa, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: kappa
        integer, intent(out), optional :: stat

        call finish(c_plan_set_screening(plan%handle, kappa), stat)
    end subroutine

    subroutine regsum_plan_set_variant(plan, name, stat)
        type(regsum_plan), intent(inout) :: plan
        character(*), intent(in) :: name
        integer, intent(out), optional :: stat

        call finish(c_plan_set_variant(plan%handle, to_c(name)), stat)
    end subroutine

    ! Without `progress` it turns the calls off.
    subroutine regsum_plan_set_progress(plan, progress, stat)
        type(regsum_plan), intent(inout) :: plan
        procedure(regsum_progress), optional :: progress
        integer, intent(out), optional :: stat
        type(c_funptr) :: callback

        if (missing(plan%handle, stat)) return
        if (.not. associated(plan%caller)) allocate (plan%caller)
        callback = listen(plan%caller, progress)
        call finish(c_plan_set_progress(plan%handle, callback, c_loc(plan%caller)), stat)
    end subroutine

    function regsum_plan_variant(plan) result(name)
        type(regsum_plan), intent(in) :: plan
        character(:), allocatable :: name

        name = ''
        if (c_associated(plan%handle)) name = from_c(c_plan_variant(plan%handle))
    end function

    type(c_ptr) function handle_of(plan)
        type(regsum_plan), intent(in) :: plan

        handle_of = plan%handle
    end function

    integer(c_size_t) function dim_of(plan)
        type(regsum_plan), intent(in) :: plan

        dim_of = plan%dim
    end function

    ! Fails the call unless there is a plan, and the points, if any, have its dimension.
    logical function bad_points(plan, name, points, stat)
        type(regsum_plan), intent(in) :: plan
        character(*), intent(in) :: name
        real(c_double), intent(in), optional :: points(:, :)
        integer, intent(out), optional :: stat

        bad_points = missing(plan%handle, stat)
        if (bad_points .or. .not. present(points)) return
        bad_points = misfit(name, points, [plan%dim, count_of(points)], stat)
    end function

    ! Fails the call unless each output that is there has room for this many results.
    logical function bad_outputs(plan, results, gradient, potential, stat)
        type(regsum_plan), intent(in) :: plan
        integer(c_size_t), intent(in) :: results(:)
        real(c_double), intent(in), optional :: gradient(..), potential(..)
        integer, intent(out), optional :: stat

        bad_outputs = misfit('gradient', gradient, [plan%dim, results], stat)
        if (.not. bad_outputs) bad_outputs = misfit('potential', potential, results, stat)
    end function

    ! An empty array may have the address NULL, which C would take to ask for a self sum.
    logical function no_targets(targets, stat)
        integer(c_size_t), intent(in) :: targets
        integer, intent(out), optional :: stat

        no_targets = targets == 0
        if (no_targets) call finish(REGSUM_OK, stat)
    end function

    subroutine regsum_sum(plan, x, q, gradient, potential, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), q(:)
        real(c_double), intent(inout), optional :: gradient(:, :), potential(:)
        integer, intent(out), optional :: stat

        if (bad_points(plan, 'x', x, stat)) return
        if (misfit('q', q, [count_of(x)], stat)) return
        if (bad_outputs(plan, [count_of(x)], gradient, potential, stat)) return
        call finish(c_sum(plan%handle, count_of(x), x, q, gradient, potential), stat)
    end subroutine

    subroutine regsum_sum_at(plan, x, q, at, gradient, potential, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), q(:), at(:, :)
        real(c_double), intent(inout), optional :: gradient(:, :), potential(:)
        integer, intent(out), optional :: stat

        if (bad_points(plan, 'x', x, stat)) return
        if (bad_points(plan, 'at', at, stat)) return
        if (misfit('q', q, [count_of(x)], stat)) return
        if (bad_outputs(plan, [count_of(at)], gradient, potential, stat)) return
        call finish(c_sum_at(plan%handle, count_of(x), x, q, count_of(at), at, gradient, &
                             potential), stat)
    end subroutine

    ! weights(k, j) takes the place of q(k) in the sum at particle j.
    subroutine regsum_sum_weighted(plan, x, weights, gradient, potential, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), weights(:, :)
        real(c_double), intent(inout), optional :: gradient(:, :), potential(:)
        integer, intent(out), optional :: stat

        if (bad_points(plan, 'x', x, stat)) return
        if (misfit('weights', weights, [count_of(x), count_of(x)], stat)) return
        if (bad_outputs(plan, [count_of(x)], gradient, potential, stat)) return
        call finish(c_sum_weighted(plan%handle, count_of(x), x, weights, gradient, potential), stat)
    end subroutine

    ! The last index is the system.
    subroutine regsum_sum_batch(plan, x, q, gradient, potential, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :, :), q(:, :)
        real(c_double), intent(inout), optional :: gradient(:, :, :), potential(:, :)
        integer, intent(out), optional :: stat
        integer(c_size_t) :: count, systems

        count = size(x, 2, c_size_t)
        systems = size(x, 3, c_size_t)
        if (missing(plan%handle, stat)) return
        if (misfit('x', x, [plan%dim, count, systems], stat)) return
        if (misfit('q', q, [count, systems], stat)) return
        if (bad_outputs(plan, [count, systems], gradient, potential, stat)) return
        call finish(c_sum_batch(plan%handle, systems, count, x, q, gradient, potential), stat)
    end subroutine

    ! The last index is the set.
    subroutine regsum_sum_many(plan, x, q, gradient, potential, at, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), q(:, :)
        real(c_double), intent(inout), optional :: gradient(:, :, :), potential(:, :)
        real(c_double), intent(in), optional :: at(:, :)
        integer, intent(out), optional :: stat
        integer(c_size_t) :: sets, targets

        sets = size(q, 2, c_size_t)
        targets = target_count(x, at, gradient, potential)
        if (bad_points(plan, 'x', x, stat)) return
        if (bad_points(plan, 'at', at, stat)) return
        if (misfit('q', q, [count_of(x), sets], stat)) return
        if (bad_outputs(plan, [targets, sets], gradient, potential, stat)) return
        if (no_targets(targets, stat)) return
        call finish(c_sum_many(plan%handle, count_of(x), x, sets, q, targets, at, gradient, &
                               potential), stat)
    end subroutine

    subroutine velocity_of_numbers(plan, x, strength, velocity, at, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), strength(:)
        real(c_double), intent(inout) :: velocity(:, :)
        real(c_double), intent(in), optional :: at(:, :)
        integer, intent(out), optional :: stat

        call velocity_of_columns(plan, x, spread(strength, 1, 1), velocity, at, stat)
    end subroutine

    subroutine velocity_of_columns(plan, x, strength, velocity, at, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), strength(:, :)
        real(c_double), intent(inout) :: velocity(:, :)
        real(c_double), intent(in), optional :: at(:, :)
        integer, intent(out), optional :: stat
        integer(c_size_t) :: components, targets

        targets = target_count(x, at, velocity)
        components = merge(3, 1, plan%dim == 3)
        if (bad_points(plan, 'x', x, stat)) return
        if (bad_points(plan, 'at', at, stat)) return
        if (misfit('strength', strength, [components, count_of(x)], stat)) return
        if (misfit('velocity', velocity, [plan%dim, targets], stat)) return
        if (no_targets(targets, stat)) return
        call finish(c_vortex_velocity(plan%handle, count_of(x), x, strength, targets, at, &
                                      velocity), stat)
    end subroutine

    subroutine regsum_tune(quick, progress, stat)
        logical, intent(in) :: quick
        procedure(regsum_progress), optional :: progress
        integer, intent(out), optional :: stat
        type(listener), target :: caller
        type(c_funptr) :: callback

        callback = listen(caller, progress)
        call finish(c_tune(merge(1, 0, quick), callback, c_loc(caller)), stat)
    end subroutine

    subroutine regsum_plan_tune(plan, x, q, at, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), q(:)
        real(c_double), intent(in), optional :: at(:, :)
        integer, intent(out), optional :: stat

        if (bad_points(plan, 'x', x, stat)) return
        if (bad_points(plan, 'at', at, stat)) return
        if (misfit('q', q, [count_of(x)], stat)) return
        if (present(at)) then
            if (no_targets(count_of(at), stat)) return
        end if
        call finish(c_plan_tune(plan%handle, count_of(x), x, q, count_of(x, at), at), stat)
    end subroutine

    subroutine regsum_tolerance_for_rms(plan, x, q, rms, tolerance, at, eps, target_eps, stat)
        type(regsum_plan), intent(in) :: plan
        real(c_double), intent(in) :: x(:, :), q(:), rms
        real(c_double), intent(out) :: tolerance
        real(c_double), intent(in), optional :: at(:, :), eps(:), target_eps(:)
        integer, intent(out), optional :: stat

        tolerance = 0
        if (bad_points(plan, 'x', x, stat)) return
        if (bad_points(plan, 'at', at, stat)) return
        if (misfit('q', q, [count_of(x)], stat)) return
        if (misfit('eps', eps, [count_of(x)], stat)) return
        if (misfit('target_eps', target_eps, [count_of(x, at)], stat)) return
        if (present(at)) then
            if (no_targets(count_of(at), stat)) return
        end if
        call finish(c_tolerance_for_rms(plan%handle, count_of(x), x, q, eps, count_of(x, at), at, &
                                        target_eps, rms, tolerance), stat)
    end subroutine
end module
