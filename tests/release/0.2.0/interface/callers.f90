module released_callers
use, intrinsic :: iso_c_binding
use, intrinsic :: iso_fortran_env
use regsum, only: REGSUM_ADVICE_BEST
use regsum, only: REGSUM_ADVICE_ORDER_0
use regsum, only: REGSUM_ERROR_ACCURACY
use regsum, only: REGSUM_ERROR_BLOWN_UP
use regsum, only: REGSUM_ERROR_BUDGET
use regsum, only: REGSUM_ERROR_CANCELLED
use regsum, only: REGSUM_ERROR_CONVERGENCE
use regsum, only: REGSUM_ERROR_COUNT
use regsum, only: REGSUM_ERROR_COUPLING
use regsum, only: REGSUM_ERROR_DIMENSION
use regsum, only: REGSUM_ERROR_DIVERGED
use regsum, only: REGSUM_ERROR_ENERGY
use regsum, only: REGSUM_ERROR_EPS
use regsum, only: REGSUM_ERROR_FILAMENT
use regsum, only: REGSUM_ERROR_GOAL
use regsum, only: REGSUM_ERROR_INTEGRATOR
use regsum, only: REGSUM_ERROR_MASS
use regsum, only: REGSUM_ERROR_MEMORY
use regsum, only: REGSUM_ERROR_NULL
use regsum, only: REGSUM_ERROR_ORDER
use regsum, only: REGSUM_ERROR_POSITION
use regsum, only: REGSUM_ERROR_PROFILE
use regsum, only: REGSUM_ERROR_RADIUS
use regsum, only: REGSUM_ERROR_STEP
use regsum, only: REGSUM_ERROR_THREADS
use regsum, only: REGSUM_ERROR_TOLERANCE
use regsum, only: REGSUM_ERROR_UNREACHABLE
use regsum, only: REGSUM_ERROR_VALIDATION
use regsum, only: REGSUM_ERROR_VARIANT_APPROXIMATE
use regsum, only: REGSUM_ERROR_VARIANT_CPU
use regsum, only: REGSUM_ERROR_VARIANT_DIMENSION
use regsum, only: REGSUM_ERROR_VARIANT_ENVIRONMENT
use regsum, only: REGSUM_ERROR_VARIANT_UNKNOWN
use regsum, only: REGSUM_ERROR_VELOCITY
use regsum, only: REGSUM_ERROR_VORTICES
use regsum, only: REGSUM_ERROR_WEIGHT
use regsum, only: REGSUM_MAX_ORDER
use regsum, only: REGSUM_OK
use regsum, only: regsum_advice
use regsum, only: regsum_advice_destroy
use regsum, only: regsum_advice_forecast
use regsum, only: regsum_advice_settings
use regsum, only: regsum_advise
use regsum, only: regsum_eps_for_modelling_error
use regsum, only: regsum_eps_for_smoothing_error
use regsum, only: regsum_gravity_coupling
use regsum, only: regsum_integrator_name
use regsum, only: regsum_kernel
use regsum, only: regsum_kernel_at
use regsum, only: regsum_plan
use regsum, only: regsum_plan_create
use regsum, only: regsum_plan_destroy
use regsum, only: regsum_plan_set_progress
use regsum, only: regsum_plan_set_threads
use regsum, only: regsum_plan_set_tolerance
use regsum, only: regsum_plan_set_variant
use regsum, only: regsum_plan_tune
use regsum, only: regsum_plan_variant
use regsum, only: regsum_progress
use regsum, only: regsum_smoothing_error
use regsum, only: regsum_strerror
use regsum, only: regsum_sum
use regsum, only: regsum_sum_at
use regsum, only: regsum_sum_batch
use regsum, only: regsum_sum_many
use regsum, only: regsum_sum_weighted
use regsum, only: regsum_system
use regsum, only: regsum_system_advance
use regsum, only: regsum_system_check_energy
use regsum, only: regsum_system_create
use regsum, only: regsum_system_create_vortices
use regsum, only: regsum_system_destroy
use regsum, only: regsum_system_energy
use regsum, only: regsum_system_momenta
use regsum, only: regsum_system_set_integrator
use regsum, only: regsum_system_set_weights
use regsum, only: regsum_system_singular_energy
use regsum, only: regsum_system_state
use regsum, only: regsum_system_steps
use regsum, only: regsum_tune
use regsum, only: regsum_version
use regsum, only: regsum_vortex_velocity
implicit none
! A constant whose value has changed divides by zero.
integer, parameter :: same_0 = 1 / merge(1, 0, REGSUM_MAX_ORDER == 64)
integer, parameter :: same_1 = 1 / merge(1, 0, REGSUM_OK == 0)
integer, parameter :: same_2 = 1 / merge(1, 0, REGSUM_ERROR_NULL == 1)
integer, parameter :: same_3 = 1 / merge(1, 0, REGSUM_ERROR_MEMORY == 2)
integer, parameter :: same_4 = 1 / merge(1, 0, REGSUM_ERROR_DIMENSION == 3)
integer, parameter :: same_5 = 1 / merge(1, 0, REGSUM_ERROR_ORDER == 4)
integer, parameter :: same_6 = 1 / merge(1, 0, REGSUM_ERROR_EPS == 5)
integer, parameter :: same_7 = 1 / merge(1, 0, REGSUM_ERROR_POSITION == 6)
integer, parameter :: same_8 = 1 / merge(1, 0, REGSUM_ERROR_WEIGHT == 7)
integer, parameter :: same_9 = 1 / merge(1, 0, REGSUM_ERROR_COUNT == 8)
integer, parameter :: same_10 = 1 / merge(1, 0, REGSUM_ERROR_THREADS == 9)
integer, parameter :: same_11 = 1 / merge(1, 0, REGSUM_ERROR_TOLERANCE == 10)
integer, parameter :: same_12 = 1 / merge(1, 0, REGSUM_ERROR_VARIANT_UNKNOWN == 11)
integer, parameter :: same_13 = 1 / merge(1, 0, REGSUM_ERROR_VARIANT_CPU == 12)
integer, parameter :: same_14 = 1 / merge(1, 0, REGSUM_ERROR_VARIANT_DIMENSION == 13)
integer, parameter :: same_15 = 1 / merge(1, 0, REGSUM_ERROR_VARIANT_APPROXIMATE == 14)
integer, parameter :: same_16 = 1 / merge(1, 0, REGSUM_ERROR_VARIANT_ENVIRONMENT == 15)
integer, parameter :: same_17 = 1 / merge(1, 0, REGSUM_ERROR_VELOCITY == 16)
integer, parameter :: same_18 = 1 / merge(1, 0, REGSUM_ERROR_MASS == 17)
integer, parameter :: same_19 = 1 / merge(1, 0, REGSUM_ERROR_COUPLING == 18)
integer, parameter :: same_20 = 1 / merge(1, 0, REGSUM_ERROR_INTEGRATOR == 19)
integer, parameter :: same_21 = 1 / merge(1, 0, REGSUM_ERROR_STEP == 20)
integer, parameter :: same_22 = 1 / merge(1, 0, REGSUM_ERROR_DIVERGED == 21)
integer, parameter :: same_23 = 1 / merge(1, 0, REGSUM_ERROR_RADIUS == 22)
integer, parameter :: same_24 = 1 / merge(1, 0, REGSUM_ERROR_UNREACHABLE == 23)
integer, parameter :: same_25 = 1 / merge(1, 0, REGSUM_ERROR_VALIDATION == 24)
integer, parameter :: same_26 = 1 / merge(1, 0, REGSUM_ERROR_PROFILE == 25)
integer, parameter :: same_27 = 1 / merge(1, 0, REGSUM_ERROR_CANCELLED == 26)
integer, parameter :: same_28 = 1 / merge(1, 0, REGSUM_ERROR_FILAMENT == 27)
integer, parameter :: same_29 = 1 / merge(1, 0, REGSUM_ERROR_CONVERGENCE == 28)
integer, parameter :: same_30 = 1 / merge(1, 0, REGSUM_ERROR_VORTICES == 29)
integer, parameter :: same_31 = 1 / merge(1, 0, REGSUM_ERROR_BLOWN_UP == 30)
integer, parameter :: same_32 = 1 / merge(1, 0, REGSUM_ERROR_GOAL == 31)
integer, parameter :: same_33 = 1 / merge(1, 0, REGSUM_ERROR_ENERGY == 32)
integer, parameter :: same_34 = 1 / merge(1, 0, REGSUM_ERROR_BUDGET == 33)
integer, parameter :: same_35 = 1 / merge(1, 0, REGSUM_ERROR_ACCURACY == 34)
integer, parameter :: same_36 = 1 / merge(1, 0, REGSUM_ADVICE_BEST == 0)
integer, parameter :: same_37 = 1 / merge(1, 0, REGSUM_ADVICE_ORDER_0 == 1)
type(regsum_kernel) :: by_position = regsum_kernel(3, 4, 0.5_c_double)
type(regsum_kernel) :: by_keyword = regsum_kernel(dim=3, order=4, eps=0.5_c_double)
contains
subroutine call_regsum_kernel_at(kernel, radius, value, derivative, laplacian, stat)
    type(regsum_kernel), intent(in) :: kernel
    real(c_double), intent(in) :: radius
    real(c_double), intent(out), optional :: value
    real(c_double), intent(out), optional :: derivative
    real(c_double), intent(out), optional :: laplacian
    integer, intent(out), optional :: stat
    call regsum_kernel_at(kernel, radius, value, derivative, laplacian, stat)
    call regsum_kernel_at(kernel=kernel, radius=radius, value=value, &
        derivative=derivative, laplacian=laplacian, stat=stat)
    call regsum_kernel_at(kernel=kernel, radius=radius)
end subroutine
subroutine call_regsum_smoothing_error(kernel, radius, error, stat)
    type(regsum_kernel), intent(in) :: kernel
    real(c_double), intent(in) :: radius
    real(c_double), intent(out) :: error
    integer, intent(out), optional :: stat
    call regsum_smoothing_error(kernel, radius, error, stat)
    call regsum_smoothing_error(kernel=kernel, radius=radius, error=error, stat=stat)
    call regsum_smoothing_error(kernel=kernel, radius=radius, error=error)
end subroutine
subroutine call_regsum_eps_for_smoothing_error(dim, order, error, radius, eps, stat)
    integer, intent(in) :: dim
    integer, intent(in) :: order
    real(c_double), intent(in) :: error
    real(c_double), intent(in) :: radius
    real(c_double), intent(out) :: eps
    integer, intent(out), optional :: stat
    call regsum_eps_for_smoothing_error(dim, order, error, radius, eps, stat)
    call regsum_eps_for_smoothing_error(dim=dim, order=order, error=error, radius=radius, &
        eps=eps, stat=stat)
    call regsum_eps_for_smoothing_error(dim=dim, order=order, error=error, radius=radius, &
        eps=eps)
end subroutine
subroutine call_regsum_plan_create(plan, kernel, stat)
    type(regsum_plan), intent(out) :: plan
    type(regsum_kernel), intent(in) :: kernel
    integer, intent(out), optional :: stat
    call regsum_plan_create(plan, kernel, stat)
    call regsum_plan_create(plan=plan, kernel=kernel, stat=stat)
    call regsum_plan_create(plan=plan, kernel=kernel)
end subroutine
subroutine call_regsum_plan_destroy(plan)
    type(regsum_plan), intent(inout) :: plan
    call regsum_plan_destroy(plan)
    call regsum_plan_destroy(plan=plan)
end subroutine
subroutine call_regsum_plan_set_threads(plan, threads, stat)
    type(regsum_plan), intent(inout) :: plan
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat
    call regsum_plan_set_threads(plan, threads, stat)
    call regsum_plan_set_threads(plan=plan, threads=threads, stat=stat)
    call regsum_plan_set_threads(plan=plan, threads=threads)
end subroutine
subroutine call_regsum_plan_set_tolerance(plan, tolerance, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in) :: tolerance
    integer, intent(out), optional :: stat
    call regsum_plan_set_tolerance(plan, tolerance, stat)
    call regsum_plan_set_tolerance(plan=plan, tolerance=tolerance, stat=stat)
    call regsum_plan_set_tolerance(plan=plan, tolerance=tolerance)
end subroutine
subroutine call_regsum_plan_set_variant(plan, name, stat)
    type(regsum_plan), intent(inout) :: plan
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    call regsum_plan_set_variant(plan, name, stat)
    call regsum_plan_set_variant(plan=plan, name=name, stat=stat)
    call regsum_plan_set_variant(plan=plan, name=name)
end subroutine
subroutine call_regsum_plan_set_progress(plan, progress, stat)
    type(regsum_plan), intent(inout) :: plan
    procedure(regsum_progress), optional :: progress
    integer, intent(out), optional :: stat
    call regsum_plan_set_progress(plan, progress, stat)
    call regsum_plan_set_progress(plan=plan, progress=progress, stat=stat)
    call regsum_plan_set_progress(plan=plan)
end subroutine
subroutine call_regsum_plan_variant(plan)
    type(regsum_plan), intent(in) :: plan
    character(:), allocatable :: answer
    answer = regsum_plan_variant(plan)
    answer = regsum_plan_variant(plan=plan)
end subroutine
subroutine call_regsum_sum(plan, x, q, gradient, potential, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous :: q(:)
    real(c_double), intent(inout), contiguous, optional :: gradient(:, :)
    real(c_double), intent(inout), contiguous, optional :: potential(:)
    integer, intent(out), optional :: stat
    call regsum_sum(plan, x, q, gradient, potential, stat)
    call regsum_sum(plan=plan, x=x, q=q, gradient=gradient, potential=potential, &
        stat=stat)
    call regsum_sum(plan=plan, x=x, q=q)
end subroutine
subroutine call_regsum_sum_at(plan, x, q, at, gradient, potential, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous :: q(:)
    real(c_double), intent(in), contiguous :: at(:, :)
    real(c_double), intent(inout), contiguous, optional :: gradient(:, :)
    real(c_double), intent(inout), contiguous, optional :: potential(:)
    integer, intent(out), optional :: stat
    call regsum_sum_at(plan, x, q, at, gradient, potential, stat)
    call regsum_sum_at(plan=plan, x=x, q=q, at=at, gradient=gradient, potential=potential, &
        stat=stat)
    call regsum_sum_at(plan=plan, x=x, q=q, at=at)
end subroutine
subroutine call_regsum_sum_weighted(plan, x, weights, gradient, potential, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous :: weights(:, :)
    real(c_double), intent(inout), contiguous, optional :: gradient(:, :)
    real(c_double), intent(inout), contiguous, optional :: potential(:)
    integer, intent(out), optional :: stat
    call regsum_sum_weighted(plan, x, weights, gradient, potential, stat)
    call regsum_sum_weighted(plan=plan, x=x, weights=weights, gradient=gradient, &
        potential=potential, stat=stat)
    call regsum_sum_weighted(plan=plan, x=x, weights=weights)
end subroutine
subroutine call_regsum_sum_batch(plan, x, q, gradient, potential, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :, :)
    real(c_double), intent(in), contiguous :: q(:, :)
    real(c_double), intent(inout), contiguous, optional :: gradient(:, :, :)
    real(c_double), intent(inout), contiguous, optional :: potential(:, :)
    integer, intent(out), optional :: stat
    call regsum_sum_batch(plan, x, q, gradient, potential, stat)
    call regsum_sum_batch(plan=plan, x=x, q=q, gradient=gradient, potential=potential, &
        stat=stat)
    call regsum_sum_batch(plan=plan, x=x, q=q)
end subroutine
subroutine call_regsum_sum_many(plan, x, q, gradient, potential, at, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous :: q(:, :)
    real(c_double), intent(inout), contiguous, optional :: gradient(:, :, :)
    real(c_double), intent(inout), contiguous, optional :: potential(:, :)
    real(c_double), intent(in), contiguous, optional :: at(:, :)
    integer, intent(out), optional :: stat
    call regsum_sum_many(plan, x, q, gradient, potential, at, stat)
    call regsum_sum_many(plan=plan, x=x, q=q, gradient=gradient, potential=potential, &
        at=at, stat=stat)
    call regsum_sum_many(plan=plan, x=x, q=q)
end subroutine
subroutine call_velocity_of_numbers(plan, x, strength, velocity, at, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous, target :: x(:, :)
    real(c_double), intent(in), contiguous, target :: strength(:)
    real(c_double), intent(inout), contiguous :: velocity(:, :)
    real(c_double), intent(in), contiguous, optional :: at(:, :)
    integer, intent(out), optional :: stat
    call regsum_vortex_velocity(plan, x, strength, velocity, at, stat)
    call regsum_vortex_velocity(plan=plan, x=x, strength=strength, velocity=velocity, &
        at=at, stat=stat)
    call regsum_vortex_velocity(plan=plan, x=x, strength=strength, velocity=velocity)
end subroutine
subroutine call_velocity_of_columns(plan, x, strength, velocity, at, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous :: strength(:, :)
    real(c_double), intent(inout), contiguous :: velocity(:, :)
    real(c_double), intent(in), contiguous, optional :: at(:, :)
    integer, intent(out), optional :: stat
    call regsum_vortex_velocity(plan, x, strength, velocity, at, stat)
    call regsum_vortex_velocity(plan=plan, x=x, strength=strength, velocity=velocity, &
        at=at, stat=stat)
    call regsum_vortex_velocity(plan=plan, x=x, strength=strength, velocity=velocity)
end subroutine
subroutine call_regsum_tune(quick, progress, stat)
    logical, intent(in) :: quick
    procedure(regsum_progress), optional :: progress
    integer, intent(out), optional :: stat
    call regsum_tune(quick, progress, stat)
    call regsum_tune(quick=quick, progress=progress, stat=stat)
    call regsum_tune(quick=quick)
end subroutine
subroutine call_regsum_plan_tune(plan, x, q, at, stat)
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous :: q(:)
    real(c_double), intent(in), contiguous, optional :: at(:, :)
    integer, intent(out), optional :: stat
    call regsum_plan_tune(plan, x, q, at, stat)
    call regsum_plan_tune(plan=plan, x=x, q=q, at=at, stat=stat)
    call regsum_plan_tune(plan=plan, x=x, q=q)
end subroutine
subroutine call_regsum_strerror(status)
    integer, intent(in) :: status
    character(:), allocatable :: answer
    answer = regsum_strerror(status)
    answer = regsum_strerror(status=status)
end subroutine
subroutine call_regsum_version()
    character(:), allocatable :: answer
    answer = regsum_version()
end subroutine
subroutine call_regsum_gravity_coupling(dim, newton)
    integer, intent(in) :: dim
    real(c_double), intent(in) :: newton
    real(c_double) :: answer
    answer = regsum_gravity_coupling(dim, newton)
    answer = regsum_gravity_coupling(dim=dim, newton=newton)
end subroutine
subroutine call_regsum_system_create(system, plan, x, v, m, q, coupling, stat)
    type(regsum_system), intent(out) :: system
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous, optional :: v(:, :)
    real(c_double), intent(in), contiguous, optional :: m(:)
    real(c_double), intent(in), contiguous, optional :: q(:)
    real(c_double), intent(in), optional :: coupling
    integer, intent(out), optional :: stat
    call regsum_system_create(system, plan, x, v, m, q, coupling, stat)
    call regsum_system_create(system=system, plan=plan, x=x, v=v, m=m, q=q, &
        coupling=coupling, stat=stat)
    call regsum_system_create(system=system, plan=plan, x=x)
end subroutine
subroutine call_regsum_system_create_vortices(system, plan, x, circulation, filament, &
        stat)
    type(regsum_system), intent(out) :: system
    type(regsum_plan), intent(inout) :: plan
    real(c_double), intent(in), contiguous :: x(:, :)
    real(c_double), intent(in), contiguous :: circulation(:)
    integer(c_int), intent(in), contiguous, optional :: filament(:)
    integer, intent(out), optional :: stat
    call regsum_system_create_vortices(system, plan, x, circulation, filament, stat)
    call regsum_system_create_vortices(system=system, plan=plan, x=x, &
        circulation=circulation, filament=filament, stat=stat)
    call regsum_system_create_vortices(system=system, plan=plan, x=x, &
        circulation=circulation)
end subroutine
subroutine call_regsum_system_destroy(system)
    type(regsum_system), intent(inout) :: system
    call regsum_system_destroy(system)
    call regsum_system_destroy(system=system)
end subroutine
subroutine call_regsum_system_set_weights(system, weights, stat)
    type(regsum_system), intent(inout) :: system
    real(c_double), intent(in), contiguous :: weights(:, :)
    integer, intent(out), optional :: stat
    call regsum_system_set_weights(system, weights, stat)
    call regsum_system_set_weights(system=system, weights=weights, stat=stat)
    call regsum_system_set_weights(system=system, weights=weights)
end subroutine
subroutine call_regsum_integrator_name(index)
    integer, intent(in) :: index
    character(:), allocatable :: answer
    answer = regsum_integrator_name(index)
    answer = regsum_integrator_name(index=index)
end subroutine
subroutine call_regsum_system_set_integrator(system, name, stat)
    type(regsum_system), intent(inout) :: system
    character(*), intent(in) :: name
    integer, intent(out), optional :: stat
    call regsum_system_set_integrator(system, name, stat)
    call regsum_system_set_integrator(system=system, name=name, stat=stat)
    call regsum_system_set_integrator(system=system, name=name)
end subroutine
subroutine call_advance_int64(system, dt, steps, stat)
    type(regsum_system), intent(inout) :: system
    real(c_double), intent(in) :: dt
    integer(int64), intent(in) :: steps
    integer, intent(out), optional :: stat
    call regsum_system_advance(system, dt, steps, stat)
    call regsum_system_advance(system=system, dt=dt, steps=steps, stat=stat)
    call regsum_system_advance(system=system, dt=dt, steps=steps)
end subroutine
subroutine call_advance_int32(system, dt, steps, stat)
    type(regsum_system), intent(inout) :: system
    real(c_double), intent(in) :: dt
    integer(int32), intent(in) :: steps
    integer, intent(out), optional :: stat
    call regsum_system_advance(system, dt, steps, stat)
    call regsum_system_advance(system=system, dt=dt, steps=steps, stat=stat)
    call regsum_system_advance(system=system, dt=dt, steps=steps)
end subroutine
subroutine call_regsum_system_steps(system)
    type(regsum_system), intent(in) :: system
    integer(int64) :: answer
    answer = regsum_system_steps(system)
    answer = regsum_system_steps(system=system)
end subroutine
subroutine call_regsum_system_state(system, x, v, stat)
    type(regsum_system), intent(in) :: system
    real(c_double), intent(inout), contiguous, optional :: x(:, :)
    real(c_double), intent(inout), contiguous, optional :: v(:, :)
    integer, intent(out), optional :: stat
    call regsum_system_state(system, x, v, stat)
    call regsum_system_state(system=system, x=x, v=v, stat=stat)
    call regsum_system_state(system=system)
end subroutine
subroutine call_regsum_system_energy(system, energy, stat)
    type(regsum_system), intent(inout) :: system
    real(c_double), intent(out) :: energy
    integer, intent(out), optional :: stat
    call regsum_system_energy(system, energy, stat)
    call regsum_system_energy(system=system, energy=energy, stat=stat)
    call regsum_system_energy(system=system, energy=energy)
end subroutine
subroutine call_regsum_system_singular_energy(system, energy, stat)
    type(regsum_system), intent(inout) :: system
    real(c_double), intent(out) :: energy
    integer, intent(out), optional :: stat
    call regsum_system_singular_energy(system, energy, stat)
    call regsum_system_singular_energy(system=system, energy=energy, stat=stat)
    call regsum_system_singular_energy(system=system, energy=energy)
end subroutine
subroutine call_regsum_system_check_energy(system, initial, stat)
    type(regsum_system), intent(inout) :: system
    real(c_double), intent(in) :: initial
    integer, intent(out), optional :: stat
    call regsum_system_check_energy(system, initial, stat)
    call regsum_system_check_energy(system=system, initial=initial, stat=stat)
    call regsum_system_check_energy(system=system, initial=initial)
end subroutine
subroutine call_regsum_system_momenta(system, momentum, angular_momentum, stat)
    type(regsum_system), intent(in) :: system
    real(c_double), intent(inout), contiguous, optional :: momentum(:)
    real(c_double), intent(inout), contiguous, optional :: angular_momentum(:)
    integer, intent(out), optional :: stat
    call regsum_system_momenta(system, momentum, angular_momentum, stat)
    call regsum_system_momenta(system=system, momentum=momentum, &
        angular_momentum=angular_momentum, stat=stat)
    call regsum_system_momenta(system=system)
end subroutine
subroutine call_regsum_eps_for_modelling_error(system, error, eps, stat)
    type(regsum_system), intent(inout) :: system
    real(c_double), intent(in) :: error
    real(c_double), intent(out) :: eps
    integer, intent(out), optional :: stat
    call regsum_eps_for_modelling_error(system, error, eps, stat)
    call regsum_eps_for_modelling_error(system=system, error=error, eps=eps, stat=stat)
    call regsum_eps_for_modelling_error(system=system, error=error, eps=eps)
end subroutine
subroutine call_regsum_advise(advice, system, time, error, budget, progress, stat)
    type(regsum_advice), intent(out) :: advice
    type(regsum_system), intent(in) :: system
    real(c_double), intent(in) :: time
    real(c_double), intent(in) :: error
    real(c_double), intent(in) :: budget
    procedure(regsum_progress), optional :: progress
    integer, intent(out), optional :: stat
    call regsum_advise(advice, system, time, error, budget, progress, stat)
    call regsum_advise(advice=advice, system=system, time=time, error=error, &
        budget=budget, progress=progress, stat=stat)
    call regsum_advise(advice=advice, system=system, time=time, error=error, &
        budget=budget)
end subroutine
subroutine call_regsum_advice_destroy(advice)
    type(regsum_advice), intent(inout) :: advice
    call regsum_advice_destroy(advice)
    call regsum_advice_destroy(advice=advice)
end subroutine
subroutine call_regsum_advice_settings(advice, choice, kernel, integrator, steps, stat)
    type(regsum_advice), intent(in) :: advice
    integer, intent(in) :: choice
    type(regsum_kernel), intent(inout), optional :: kernel
    character(:), allocatable, intent(out), optional :: integrator
    integer(int64), intent(out), optional :: steps
    integer, intent(out), optional :: stat
    call regsum_advice_settings(advice, choice, kernel, integrator, steps, stat)
    call regsum_advice_settings(advice=advice, choice=choice, kernel=kernel, &
        integrator=integrator, steps=steps, stat=stat)
    call regsum_advice_settings(advice=advice, choice=choice)
end subroutine
subroutine call_regsum_advice_forecast(advice, choice, seconds, error, coverage, stat)
    type(regsum_advice), intent(in) :: advice
    integer, intent(in) :: choice
    real(c_double), intent(out), optional :: seconds
    real(c_double), intent(out), optional :: error
    real(c_double), intent(out), optional :: coverage
    integer, intent(out), optional :: stat
    call regsum_advice_forecast(advice, choice, seconds, error, coverage, stat)
    call regsum_advice_forecast(advice=advice, choice=choice, seconds=seconds, &
        error=error, coverage=coverage, stat=stat)
    call regsum_advice_forecast(advice=advice, choice=choice)
end subroutine
end module
