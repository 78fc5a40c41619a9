! regsum_evaluate. The ranks say what is summed: q(n, sets) holds several sets of weights, and
! x(dim, n, systems) a batch. Every array but x, at, the widths and the velocity has the sets' index,
! if q has; the systems' index comes last.
module regsum_general_sum
    use regsum_plans
    use regsum_support
    implicit none
    private
    public :: regsum_evaluate

    interface regsum_evaluate
        module procedure one_system, several_sets, batch, batch_of_sets
    end interface

    type :: counts
        integer(c_size_t) :: systems, sets, sources, targets
    end type

contains

    ! Finds the counts, and fails the call unless every array that is there fits them.
    logical function bad_shapes(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, &
            target_eps, stat)
        type(regsum_plan), intent(in) :: plan
        type(counts), intent(out) :: n
        real(c_double), intent(in) :: x(..), q(..)
        real(c_double), intent(in), optional :: gradient(..), potential(..), hessian(..)
        real(c_double), intent(in), optional :: velocity(..), at(..), eps(..), target_eps(..)
        integer, intent(out), optional :: stat
        ! Each holds its one extent, or is empty if the arrays have no such index.
        integer(c_size_t) :: systems(rank(x) - 2), sets(rank(q) - rank(x) + 1)
        integer(c_size_t) :: dim

        dim = dim_of(plan)
        if (size(systems) > 0) systems = size(x, 3, c_size_t)
        if (size(sets) > 0) sets = size(q, 2, c_size_t)
        n = counts(product(systems), product(sets), size(x, 2, c_size_t), &
                   min(target_count(x, at, gradient, potential, hessian), &
                       target_count(x, at, velocity)))

        bad_shapes = .true.
        if (missing(handle_of(plan), stat)) return
        if (misfit('x', x, [dim, n%sources, systems], stat)) return
        if (misfit('q', q, [n%sources, sets, systems], stat)) return
        if (misfit('eps', eps, [n%sources, systems], stat)) return
        if (misfit('at', at, [dim, n%targets, systems], stat)) return
        if (misfit('target_eps', target_eps, [n%targets, systems], stat)) return
        if (misfit('potential', potential, [n%targets, sets, systems], stat)) return
        if (misfit('gradient', gradient, [dim, n%targets, sets, systems], stat)) return
        if (misfit('hessian', hessian, [dim, dim, n%targets, sets, systems], stat)) return
        bad_shapes = misfit('velocity', velocity, [dim, n%targets, systems], stat)
    end function

    ! The arrays are of assumed size, so that they are contiguous and keep their addresses here.
    subroutine evaluate(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, &
            target_eps, stat)
        type(regsum_plan), intent(inout) :: plan
        type(counts), intent(in) :: n
        real(c_double), intent(in) :: x(*), q(*)
        real(c_double), intent(inout), optional, target :: gradient(*), potential(*), hessian(*)
        real(c_double), intent(inout), optional, target :: velocity(*)
        real(c_double), intent(in), optional :: at(*), eps(*), target_eps(*)
        integer, intent(out), optional :: stat
        type(c_output) :: outputs(4)
        integer :: status

        outputs%quantity = [REGSUM_GRADIENT, REGSUM_POTENTIAL, REGSUM_HESSIAN, &
                            REGSUM_VELOCITY]
        outputs%values = c_null_ptr
        if (present(gradient)) outputs(1)%values = c_loc(gradient)
        if (present(potential)) outputs(2)%values = c_loc(potential)
        if (present(hessian)) outputs(3)%values = c_loc(hessian)
        if (present(velocity)) outputs(4)%values = c_loc(velocity)
        ! An empty `at` may have the address NULL, which C would take to ask for a self sum.
        status = REGSUM_OK
        if (n%targets > 0) status = c_evaluate(handle_of(plan), n%systems, n%sets, n%sources, x, &
                                               q, eps, n%targets, at, target_eps, &
                                               size(outputs, kind=c_size_t), outputs)
        if (status == REGSUM_ERROR_WIDTH .and. .not. present(stat)) then
            if (present(eps)) call name_bad_width('eps', eps(:n%systems*n%sources))
            if (present(target_eps)) call name_bad_width('target_eps', &
                                                         target_eps(:n%systems*n%targets))
        end if
        call finish(status, stat)
    end subroutine

    subroutine one_system(plan, x, q, gradient, potential, hessian, velocity, at, eps, &
            target_eps, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), q(:)
        real(c_double), intent(inout), optional :: gradient(:, :), potential(:)
        real(c_double), intent(inout), optional :: hessian(:, :, :), velocity(:, :)
        real(c_double), intent(in), optional :: at(:, :), eps(:), target_eps(:)
        integer, intent(out), optional :: stat
        type(counts) :: n

        if (bad_shapes(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                       stat)) return
        call evaluate(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                      stat)
    end subroutine

    subroutine several_sets(plan, x, q, gradient, potential, hessian, velocity, at, eps, &
            target_eps, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :), q(:, :)
        real(c_double), intent(inout), optional :: gradient(:, :, :), potential(:, :)
        real(c_double), intent(inout), optional :: hessian(:, :, :, :), velocity(:, :)
        real(c_double), intent(in), optional :: at(:, :), eps(:), target_eps(:)
        integer, intent(out), optional :: stat
        type(counts) :: n

        if (bad_shapes(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                       stat)) return
        call evaluate(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                      stat)
    end subroutine

    subroutine batch(plan, x, q, gradient, potential, hessian, velocity, at, eps, &
            target_eps, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :, :), q(:, :)
        real(c_double), intent(inout), optional :: gradient(:, :, :), potential(:, :)
        real(c_double), intent(inout), optional :: hessian(:, :, :, :), velocity(:, :, :)
        real(c_double), intent(in), optional :: at(:, :, :), eps(:, :), target_eps(:, :)
        integer, intent(out), optional :: stat
        type(counts) :: n

        if (bad_shapes(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                       stat)) return
        call evaluate(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                      stat)
    end subroutine

    subroutine batch_of_sets(plan, x, q, gradient, potential, hessian, velocity, at, eps, &
            target_eps, stat)
        type(regsum_plan), intent(inout) :: plan
        real(c_double), intent(in) :: x(:, :, :), q(:, :, :)
        real(c_double), intent(inout), optional :: gradient(:, :, :, :), potential(:, :, :)
        real(c_double), intent(inout), optional :: hessian(:, :, :, :, :), velocity(:, :, :)
        real(c_double), intent(in), optional :: at(:, :, :), eps(:, :), target_eps(:, :)
        integer, intent(out), optional :: stat
        type(counts) :: n

        if (bad_shapes(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                       stat)) return
        call evaluate(plan, n, x, q, gradient, potential, hessian, velocity, at, eps, target_eps, &
                      stat)
    end subroutine
end module
