! Every call of the module, against formulas. With an argument it makes that mistake instead.
module plain_calls
    use checks
    use regsum
    implicit none

    integer :: reports = 0

contains

    logical function cancel(fraction, activity)
        real(dp), intent(in) :: fraction
        character(*), intent(in) :: activity

        call check(fraction >= 0 .and. fraction <= 1, 'progress has a fraction')
        call check(len(activity) > 0 .and. index(activity, achar(0)) == 0, 'progress has words')
        reports = reports + 1
        cancel = .true.
    end function

    subroutine sums()
        type(regsum_plan) :: plan
        real(dp) :: x(3, 20), at(3, 7), q(20, 2), w(20, 20), g(3, 20, 2), p(20, 2)
        real(dp) :: g_at(3, 7, 2), p_at(7, 2)
        integer :: j

        x = spread_out(3, 20, 0)
        at = spread_out(3, 7, 100)
        q = spread_out(20, 2, 0) - 0.3_dp
        w = spread_out(20, 20, 0)
        call regsum_plan_create(plan, regsum_kernel(dim=3))
        call regsum_plan_set_threads(plan, 1)
        call regsum_plan_set_variant(plan, 'portable-pairs   ')
        call check(regsum_plan_variant(plan)//'.' == 'portable-pairs.', 'the variant')

        call regsum_sum(plan, x, q(:, 1), gradient=g(:, :, 1))
        call regsum_sum(plan, x, q(:, 1), potential=p(:, 1))
        call check(is_coulomb(x, q(:, 1), x, g(:, :, 1), p(:, 1)), 'one output at a time')
        call regsum_sum(plan, x(:, 20:1:-2), q(::2, 2), g(:, ::2, 1), p(::2, 1))
        call check(is_coulomb(x(:, 20:1:-2), q(::2, 2), x(:, 20:1:-2), g(:, ::2, 1), p(::2, 1)), &
                   'sections with strides')
        call regsum_sum_at(plan, x, q(:, 1), at, g_at(:, :, 1), p_at(:, 1))
        call check(is_coulomb(x, q(:, 1), at, g_at(:, :, 1), p_at(:, 1)), 'at other points')
        call regsum_sum_weighted(plan, x, w, g(:, :, 1), p(:, 1))
        call check(all([(is_coulomb(x, w(:, j), x(:, j:j), g(:, j:j, 1), p(j:j, 1)), j=1, 20)]), &
                   'a column of weights for each particle')

        call regsum_sum_batch(plan, reshape([x, 2*x], [3, 20, 2]), q, g, p)
        call check(all([(is_coulomb(j*x, q(:, j), j*x, g(:, :, j), p(:, j)), j=1, 2)]), 'a batch')
        call regsum_sum_many(plan, x, q, g, p)
        call check(all([(is_coulomb(x, q(:, j), x, g(:, :, j), p(:, j)), j=1, 2)]), 'two sets')
        call regsum_sum_many(plan, x, q, g_at, p_at, at)
        call check(all([(is_coulomb(x, q(:, j), at, g_at(:, :, j), p_at(:, j)), j=1, 2)]), &
                   'two sets at other points')
        call regsum_sum_many(plan, x, q, g(:, :0, :), at=reshape([real(dp) ::], [3, 0]))
        call regsum_sum(plan, x(:, :0), q(:0, 1), g(:, :0, 1))
        call regsum_plan_destroy(plan)
    end subroutine

    ! A wrapper hands on its optional arrays, whether or not it was given them.
    subroutine absent_arrays()
        type(regsum_plan) :: plan
        real(dp) :: x(3, 6), q(6), g(3, 6), p(6)

        x = spread_out(3, 6, 0)
        q = 1
        call regsum_plan_create(plan, regsum_kernel(3, 4, 1e-9_dp))
        call wrapper(gradient=g)
        call wrapper(potential=p)
        call check(is_coulomb(x, q, x, g, p), 'absent arrays are passed on')
        call regsum_plan_destroy(plan)
    contains
        subroutine wrapper(gradient, potential, at, v, m, gradients, potentials, filament)
            real(dp), intent(inout), optional :: gradient(:, :), potential(:), at(:, :), v(:, :)
            real(dp), intent(inout), optional :: m(:), gradients(:, :, :), potentials(:, :)
            integer, intent(in), optional :: filament(:)
            type(regsum_system) :: system
            real(dp) :: velocity(3, 6)

            call regsum_sum_at(plan, x, q, x, gradient, potential)
            call regsum_sum_weighted(plan, x, spread(q, 2, 6), gradient, potential)
            call regsum_sum_batch(plan, spread(x, 3, 1), spread(q, 2, 1), gradients, potentials)
            call regsum_sum_many(plan, x, spread(q, 2, 1), gradients, potentials, at)
            call regsum_vortex_velocity(plan, x, x, velocity, at)
            call regsum_evaluate(plan, x, q, gradient, potential, gradients, v, at, m, m)
            call regsum_plan_set_box(plan, m)
            call regsum_system_create(system, plan, x, v, m, m)
            call regsum_system_set_state(system, x, v)
            call regsum_system_set_widths(system, m)
            call regsum_system_state(system, at, v)
            call regsum_system_momenta(system, m, m)
            call regsum_system_destroy(system)
            call regsum_system_create_vortices(system, plan, x, q, filament)
            call regsum_system_destroy(system)
            call regsum_sum(plan, x, q, gradient, potential)
        end subroutine
    end subroutine

    subroutine mistakes()
        type(regsum_plan) :: plan
        type(regsum_system) :: system
        real(dp) :: x(3, 5), q(5), g(3, 5), p(5)
        integer :: stat(9)

        x = spread_out(3, 5, 0)
        q = 1
        g = 7
        call regsum_plan_create(plan, regsum_kernel(dim=4), stat(1))
        call regsum_sum(plan, x, q, g, stat=stat(2))
        call regsum_system_state(system, x, stat=stat(3))
        call check(all(stat(:3) == [REGSUM_ERROR_DIMENSION, REGSUM_ERROR_NULL, &
                                    REGSUM_ERROR_NULL]), 'what was never created')

        call regsum_plan_create(plan, regsum_kernel(dim=3), stat(1))
        call regsum_plan_set_variant(plan, 'fastest', stat(2))
        call regsum_plan_set_tolerance(plan, 1e-6_dp)
        call regsum_plan_set_variant(plan, 'tree', stat(3))
        call check(all(stat(:3) == [REGSUM_OK, REGSUM_ERROR_VARIANT_UNKNOWN, REGSUM_OK]), &
                   'variants are named by strings')

        call regsum_system_create(system, plan, x)
        call regsum_sum(plan, transpose(x), q(:3), stat=stat(1))
        call regsum_sum(plan, x, q(:4), g, stat=stat(2))
        call regsum_sum(plan, x, q, g(:2, :), stat=stat(3))
        call regsum_sum(plan, x, q, g, p(:4), stat(4))
        call regsum_sum_at(plan, x, q, x(:, :4), g, stat=stat(5))
        call regsum_sum_weighted(plan, x, x, g, stat=stat(6))
        call regsum_vortex_velocity(plan, x, q, g, stat=stat(7))
        call regsum_system_state(system, v=g(:, :4), stat=stat(8))
        call regsum_system_momenta(system, p, stat=stat(9))
        call check(all(stat == REGSUM_ERROR_SHAPE) .and. all(near(g, 7.0_dp)), 'shapes')
        call regsum_system_advance(system, 0.1_dp, -1, stat(1))
        call check(stat(1) == REGSUM_ERROR_STEP_COUNT, 'a negative number of steps')

        call check(regsum_strerror(REGSUM_OK)//'.' == 'success.', 'a message of C')
        call check(index(regsum_strerror(REGSUM_ERROR_SHAPE), 'shape') > 0, 'a message of Fortran')
        call check(verify(regsum_version(), '0123456789.') == 0, 'the version')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)
        call regsum_plan_destroy(plan)
    end subroutine

    subroutine kernels()
        real(dp) :: value, derivative, laplacian, eps, error

        call regsum_kernel_at(regsum_kernel(3, 0, 4.0_dp), 3.0_dp, value, derivative)
        call regsum_kernel_at(regsum_kernel(3, 0, 4.0_dp), 3.0_dp, laplacian=laplacian)
        call check(all(near(4*pi*[value, derivative, laplacian], [625, -75, -48]/3125.0_dp)), &
                   'the Plummer kernel')
        call regsum_eps_for_smoothing_error(2, 4, 0.01_dp, 1.0_dp, eps)
        call regsum_smoothing_error(regsum_kernel(2, 4, eps), 1.0_dp, error)
        call check(near(error, 0.01_dp), 'the smoothing error')
        call regsum_screened_kernel_at(regsum_kernel(3, 4, 0.2_dp), 2.0_dp, 0.3_dp, value)
        call check(near(value, 0.145373328166646_dp), 'the screened kernel')
        call regsum_eps_for_screened_smoothing_error(2, 4, 3.0_dp, 0.01_dp, 1.0_dp, value)
        call regsum_screened_smoothing_error(regsum_kernel(2, 4, value), 3.0_dp, 1.0_dp, error)
        call check(near(error, 0.01_dp) .and. .not. near(value, eps), 'its smoothing error')
    end subroutine

    ! Two halves of a unit mass, a unit apart, circle with the period 2 pi.
    subroutine orbit()
        real(dp), parameter :: start(3, 2) = reshape([1, 0, 0, -1, 0, 0], [3, 2])/2.0_dp
        real(dp), parameter :: speed(3, 2) = reshape([0, 1, 0, 0, -1, 0], [3, 2])/2.0_dp
        type(regsum_plan) :: plan
        type(regsum_system) :: system
        real(dp) :: x(3, 2), v(3, 2), energy, singular, eps, momentum(3), spin(3)
        integer :: stat

        call regsum_plan_create(plan, regsum_kernel(dim=3))
        call regsum_system_create(system, plan, start, speed, m=[0.5_dp, 0.5_dp], &
                                  coupling=regsum_gravity_coupling(3, 1.0_dp))
        call advice_for(system)
        call check(regsum_integrator_name(1) == 'leapfrog' .and. regsum_integrator_name(0) == '' &
                   .and. regsum_integrator_name(99) == '', 'the integrators')
        call regsum_system_set_integrator(system, 'kahan-li-8')
        call regsum_system_advance(system, pi/100, 60)
        call regsum_system_advance(system, pi/100, 40_int64)
        call regsum_system_state(system, x, v)
        call check(regsum_system_steps(system) == 100, 'the steps')
        call check(all(near(x, -start)) .and. all(near(v, -speed)), 'half an orbit')

        call regsum_system_energy(system, energy)
        call regsum_system_singular_energy(system, singular)
        call regsum_system_momenta(system, momentum, spin)
        call check(all(near([energy, singular, momentum, spin], &
                            [-1, -1, 0, 0, 0, 0, 0, 2]/8.0_dp)), 'what is conserved')
        call regsum_system_check_energy(system, energy)
        call regsum_system_check_energy(system, -energy, stat)
        call check(stat == REGSUM_ERROR_BLOWN_UP, 'an energy that has moved')
        call regsum_eps_for_modelling_error(system, 0.4_dp, eps)
        call check(abs(eps - 0.75_dp) < 1e-6_dp, 'the modelling error')
        call regsum_system_set_weights(system, reshape([0, 1, 1, 0]*1.0_dp, [2, 2]))
        call regsum_system_energy(system, energy)
        call check(near(energy, -0.875_dp), 'the energy with weights')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)
    end subroutine

    subroutine advice_for(system)
        type(regsum_system), intent(in) :: system
        type(regsum_advice) :: advice
        type(regsum_kernel) :: kernel
        character(:), allocatable :: integrator
        integer(int64) :: steps
        real(dp) :: seconds, error, coverage
        integer :: i

        call regsum_advise(advice, system, time=1.0_dp, error=1e-4_dp, budget=20.0_dp)
        call regsum_advice_settings(advice, REGSUM_ADVICE_ORDER_0, kernel, integrator, steps)
        call regsum_advice_forecast(advice, REGSUM_ADVICE_BEST, seconds, error, coverage)
        call check(kernel%dim == 3 .and. kernel%order == 0 .and. steps > 0, 'the advised kernel')
        call check(any([(regsum_integrator_name(i) == integrator, i=1, 5)]), 'its integrator')
        call check(seconds > 0 .and. error <= 1e-4_dp .and. near(coverage, 1.0_dp), 'its forecast')
        call regsum_advice_destroy(advice)
    end subroutine

    ! Two vortices of circulation 2 pi and opposite sign, a unit apart, travel at unit speed.
    subroutine vortices()
        real(dp), parameter :: pair(2, 2) = reshape([0, 1, 0, 0], [2, 2]), spins(2) = [2, -2]*pi
        type(regsum_plan) :: plan
        type(regsum_system) :: system
        real(dp) :: x(2, 2), v(2, 2), v3(3, 1)
        integer :: stat(2)

        call regsum_plan_create(plan, regsum_kernel(dim=2))
        call regsum_vortex_velocity(plan, pair, spins, v)
        call check(all(near([v], [1, 0, 1, 0]*1.0_dp)), 'the velocity in 2D')
        call regsum_system_create_vortices(system, plan, pair, spins)
        call regsum_system_advance(system, 0.25_dp, 4)
        call regsum_system_state(system, x)
        call check(all(near(x, pair + v)), 'vortices move')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)

        call regsum_plan_create(plan, regsum_kernel(3, 0, 1e-9_dp))
        call regsum_vortex_velocity(plan, reshape([0, 0, 0]*pi, [3, 1]), &
                                    reshape([0, 0, 4]*pi, [3, 1]), v3, &
                                    at=reshape([1, 0, 0]*1.0_dp, [3, 1]))
        call check(all(near([v3], [0, 1, 0]*1.0_dp)), 'the velocity in 3D')
        call regsum_system_create_vortices(system, plan, spread_out(3, 6, 0), spread(pi, 1, 6), &
                                           [1, 1, 2, 2, 2, 2], stat(1))
        call regsum_system_create_vortices(system, plan, spread_out(3, 6, 0), spread(pi, 1, 6), &
                                           [1, 1, 1, 2, 2, 2], stat(2))
        call check(all(stat == [REGSUM_ERROR_FILAMENT, REGSUM_OK]), 'filaments')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)
    end subroutine

    subroutine progress_and_tuning()
        integer, parameter :: many = 30000
        type(regsum_plan) :: plan
        real(dp), allocatable :: x(:, :), q(:), g(:, :)
        integer :: stat

        x = spread_out(3, many, 0)
        q = spread(1.0_dp, 1, many)
        g = x
        call regsum_plan_create(plan, regsum_kernel(3, 4, 0.1_dp))
        call regsum_plan_tune(plan, x(:, :30), q(:30), stat=stat)
        call check(stat == REGSUM_OK, 'one problem is tuned')
        call regsum_plan_set_variant(plan, 'reference')
        call regsum_plan_set_progress(plan, cancel)
        call regsum_sum(plan, x, q, g, stat=stat)
        call check(stat == REGSUM_ERROR_CANCELLED .and. reports == 1, 'a sum is cancelled')
        call regsum_plan_set_progress(plan)
        call regsum_sum(plan, x(:, :3000), q(:3000), g(:, :3000))
        call regsum_plan_destroy(plan)
        call regsum_tune(.true., cancel, stat)
        call check(stat == REGSUM_ERROR_CANCELLED .and. reports == 2, 'the tuner is cancelled')
    end subroutine
end module

program test_module
    use general_sums
    use outside_fields
    use plain_calls
    implicit none
    type(regsum_plan) :: plan
    character(8) :: mistake
    real(dp) :: potential(2)

    call get_command_argument(1, mistake)
    if (mistake /= '') then
        call regsum_plan_create(plan, regsum_kernel(3, merge(-1, 0, mistake == 'order')))
        if (mistake == 'width') call regsum_evaluate(plan, spread_out(3, 2, 0), [pi, pi], &
                                                     potential=potential, eps=[1, -2]*0.5_dp)
        call regsum_sum(plan, spread_out(5, 3, 0), [1, 1, 1]*pi)
        stop
    end if

    call sums()
    call mistakes()
    call kernels()
    call orbit()
    call vortices()
    call progress_and_tuning()
    call absent_arrays()
    call box_and_screening()
    call hessians()
    call widths()
    call sets_and_batches()
    call tolerance_for_an_error()
    call driven_particle()
    call failing_field()
    call stretched_sheet()
    if (failures > 0) error stop 1
end program
