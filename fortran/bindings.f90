! The functions of regsum.h as C has them, with c_ in place of regsum_. An absent argument is NULL.
module regsum_bindings
    use, intrinsic :: iso_c_binding
    implicit none

    type, bind(c) :: regsum_kernel
        integer(c_int) :: dim
        integer(c_int) :: order = 0
        real(c_double) :: eps = 0
    end type

    type, bind(c) :: c_output
        integer(c_int) :: quantity
        type(c_ptr) :: values
    end type

    interface
        type(c_ptr) function c_strerror(status) bind(c, name='regsum_strerror')
            import
            integer(c_int), value :: status
        end function

        type(c_ptr) function c_version() bind(c, name='regsum_version')
            import
        end function

        integer(c_int) function c_plan_create(plan, kernel) bind(c, name='regsum_plan_create')
            import
            type(c_ptr), intent(inout) :: plan
            type(regsum_kernel), value :: kernel
        end function

        subroutine c_plan_destroy(plan) bind(c, name='regsum_plan_destroy')
            import
            type(c_ptr), value :: plan
        end subroutine

        integer(c_int) function c_plan_set_threads(plan, threads) &
                bind(c, name='regsum_plan_set_threads')
            import
            type(c_ptr), value :: plan
            integer(c_int), value :: threads
        end function

        integer(c_int) function c_plan_set_tolerance(plan, tolerance) &
                bind(c, name='regsum_plan_set_tolerance')
            import
            type(c_ptr), value :: plan
            real(c_double), value :: tolerance
        end function

        integer(c_int) function c_plan_set_box(plan, periods) bind(c, name='regsum_plan_set_box')
            import
            type(c_ptr), value :: plan
            real(c_double), intent(in), optional :: periods(*)
        end function

        integer(c_int) function c_plan_set_screening(plan, kappa) &
                bind(c, name='regsum_plan_set_screening')
            import
            type(c_ptr), value :: plan
            real(c_double), value :: kappa
        end function

        integer(c_int) function c_plan_set_variant(plan, name) &
                bind(c, name='regsum_plan_set_variant')
            import
            type(c_ptr), value :: plan
            character(kind=c_char), intent(in) :: name(*)
        end function

        integer(c_int) function c_plan_set_progress(plan, progress, context) &
                bind(c, name='regsum_plan_set_progress')
            import
            type(c_ptr), value :: plan, context
            type(c_funptr), value :: progress
        end function

        type(c_ptr) function c_plan_variant(plan) bind(c, name='regsum_plan_variant')
            import
            type(c_ptr), value :: plan
        end function

        integer(c_int) function c_sum(plan, count, x, q, gradient, potential) &
                bind(c, name='regsum_sum')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: x(*), q(*)
            real(c_double), intent(inout), optional :: gradient(*), potential(*)
        end function

        integer(c_int) function c_sum_at(plan, sources, x, q, targets, at, gradient, potential) &
                bind(c, name='regsum_sum_at')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: sources, targets
            real(c_double), intent(in) :: x(*), q(*), at(*)
            real(c_double), intent(inout), optional :: gradient(*), potential(*)
        end function

        integer(c_int) function c_sum_weighted(plan, count, x, weights, gradient, potential) &
                bind(c, name='regsum_sum_weighted')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: x(*), weights(*)
            real(c_double), intent(inout), optional :: gradient(*), potential(*)
        end function

        integer(c_int) function c_sum_batch(plan, systems, count, x, q, gradient, potential) &
                bind(c, name='regsum_sum_batch')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: systems, count
            real(c_double), intent(in) :: x(*), q(*)
            real(c_double), intent(inout), optional :: gradient(*), potential(*)
        end function

        integer(c_int) function c_sum_many(plan, sources, x, sets, q, targets, at, gradient, &
                potential) bind(c, name='regsum_sum_many')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: sources, sets, targets
            real(c_double), intent(in) :: x(*), q(*)
            real(c_double), intent(in), optional :: at(*)
            real(c_double), intent(inout), optional :: gradient(*), potential(*)
        end function

        integer(c_int) function c_vortex_velocity(plan, sources, x, strength, targets, at, &
                velocity) bind(c, name='regsum_vortex_velocity')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: sources, targets
            real(c_double), intent(in) :: x(*), strength(*)
            real(c_double), intent(in), optional :: at(*)
            real(c_double), intent(inout) :: velocity(*)
        end function

        integer(c_int) function c_evaluate(plan, systems, sets, sources, x, q, eps, targets, at, &
                target_eps, output_count, outputs) bind(c, name='regsum_evaluate')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: systems, sets, sources, targets, output_count
            real(c_double), intent(in) :: x(*), q(*)
            real(c_double), intent(in), optional :: eps(*), at(*), target_eps(*)
            type(c_output), intent(in) :: outputs(*)
        end function

        integer(c_int) function c_tune(quick, progress, context) bind(c, name='regsum_tune')
            import
            integer(c_int), value :: quick
            type(c_funptr), value :: progress
            type(c_ptr), value :: context
        end function

        integer(c_int) function c_plan_tune(plan, sources, x, q, targets, at) &
                bind(c, name='regsum_plan_tune')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: sources, targets
            real(c_double), intent(in) :: x(*), q(*)
            real(c_double), intent(in), optional :: at(*)
        end function

        integer(c_int) function c_tolerance_for_rms(plan, sources, x, q, eps, targets, at, &
                target_eps, rms, tolerance) bind(c, name='regsum_tolerance_for_rms')
            import
            type(c_ptr), value :: plan
            integer(c_size_t), value :: sources, targets
            real(c_double), intent(in) :: x(*), q(*)
            real(c_double), intent(in), optional :: eps(*), at(*), target_eps(*)
            real(c_double), value :: rms
            real(c_double), intent(inout) :: tolerance
        end function

        integer(c_int) function c_screened_kernel_at(kernel, kappa, radius, value, derivative, &
                laplacian) bind(c, name='regsum_screened_kernel_at')
            import
            type(regsum_kernel), value :: kernel
            real(c_double), value :: kappa, radius
            real(c_double), intent(out), optional :: value, derivative, laplacian
        end function

        integer(c_int) function c_screened_smoothing_error(kernel, kappa, radius, error) &
                bind(c, name='regsum_screened_smoothing_error')
            import
            type(regsum_kernel), value :: kernel
            real(c_double), value :: kappa, radius
            real(c_double), intent(out) :: error
        end function

        integer(c_int) function c_eps_for_screened_smoothing_error(dim, order, kappa, error, &
                radius, eps) bind(c, name='regsum_eps_for_screened_smoothing_error')
            import
            integer(c_int), value :: dim, order
            real(c_double), value :: kappa, error, radius
            real(c_double), intent(out) :: eps
        end function

        integer(c_int) function c_kernel_at(kernel, radius, value, derivative, laplacian) &
                bind(c, name='regsum_kernel_at')
            import
            type(regsum_kernel), value :: kernel
            real(c_double), value :: radius
            real(c_double), intent(inout), optional :: value, derivative, laplacian
        end function

        integer(c_int) function c_smoothing_error(kernel, radius, error) &
                bind(c, name='regsum_smoothing_error')
            import
            type(regsum_kernel), value :: kernel
            real(c_double), value :: radius
            real(c_double), intent(inout) :: error
        end function

        integer(c_int) function c_eps_for_smoothing_error(dim, order, error, radius, eps) &
                bind(c, name='regsum_eps_for_smoothing_error')
            import
            integer(c_int), value :: dim, order
            real(c_double), value :: error, radius
            real(c_double), intent(inout) :: eps
        end function

        real(c_double) function c_gravity_coupling(dim, newton) &
                bind(c, name='regsum_gravity_coupling')
            import
            integer(c_int), value :: dim
            real(c_double), value :: newton
        end function

        integer(c_int) function c_system_create(system, plan, count, x, v, m, q, coupling) &
                bind(c, name='regsum_system_create')
            import
            type(c_ptr), intent(inout) :: system
            type(c_ptr), value :: plan
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(in), optional :: v(*), m(*), q(*)
            real(c_double), value :: coupling
        end function

        integer(c_int) function c_system_create_vortices(system, plan, count, x, circulation, &
                filament) bind(c, name='regsum_system_create_vortices')
            import
            type(c_ptr), intent(inout) :: system
            type(c_ptr), value :: plan
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: x(*), circulation(*)
            integer(c_int), intent(in), optional :: filament(*)
        end function

        subroutine c_system_destroy(system) bind(c, name='regsum_system_destroy')
            import
            type(c_ptr), value :: system
        end subroutine

        integer(c_int) function c_system_set_weights(system, weights) &
                bind(c, name='regsum_system_set_weights')
            import
            type(c_ptr), value :: system
            real(c_double), intent(in) :: weights(*)
        end function

        integer(c_int) function c_system_set_widths(system, eps) &
                bind(c, name='regsum_system_set_widths')
            import
            type(c_ptr), value :: system
            real(c_double), intent(in), optional :: eps(*)
        end function

        integer(c_int) function c_system_set_external(system, external, context) &
                bind(c, name='regsum_system_set_external')
            import
            type(c_ptr), value :: system, context
            type(c_funptr), value :: external
        end function

        integer(c_int) function c_system_add_external(system, field) &
                bind(c, name='regsum_system_add_external')
            import
            type(c_ptr), value :: system
            character(kind=c_char), intent(in) :: field(*)
        end function

        type(c_ptr) function c_integrator_name(index) bind(c, name='regsum_integrator_name')
            import
            integer(c_size_t), value :: index
        end function

        integer(c_int) function c_system_set_integrator(system, name) &
                bind(c, name='regsum_system_set_integrator')
            import
            type(c_ptr), value :: system
            character(kind=c_char), intent(in) :: name(*)
        end function

        integer(c_int) function c_system_advance(system, dt, steps) &
                bind(c, name='regsum_system_advance')
            import
            type(c_ptr), value :: system
            real(c_double), value :: dt
            integer(c_size_t), value :: steps
        end function

        integer(c_size_t) function c_system_steps(system) bind(c, name='regsum_system_steps')
            import
            type(c_ptr), value :: system
        end function

        real(c_double) function c_system_time(system) bind(c, name='regsum_system_time')
            import
            type(c_ptr), value :: system
        end function

        integer(c_int) function c_system_set_time(system, time) &
                bind(c, name='regsum_system_set_time')
            import
            type(c_ptr), value :: system
            real(c_double), value :: time
        end function

        integer(c_int) function c_system_set_state(system, x, v) &
                bind(c, name='regsum_system_set_state')
            import
            type(c_ptr), value :: system
            real(c_double), intent(in), optional :: x(*), v(*)
        end function

        integer(c_int) function c_system_state(system, x, v) bind(c, name='regsum_system_state')
            import
            type(c_ptr), value :: system
            real(c_double), intent(inout), optional :: x(*), v(*)
        end function

        integer(c_int) function c_system_energy(system, energy) bind(c, name='regsum_system_energy')
            import
            type(c_ptr), value :: system
            real(c_double), intent(inout) :: energy
        end function

        integer(c_int) function c_system_singular_energy(system, energy) &
                bind(c, name='regsum_system_singular_energy')
            import
            type(c_ptr), value :: system
            real(c_double), intent(inout) :: energy
        end function

        integer(c_int) function c_system_check_energy(system, initial) &
                bind(c, name='regsum_system_check_energy')
            import
            type(c_ptr), value :: system
            real(c_double), value :: initial
        end function

        integer(c_int) function c_system_check_gaps(system, time) &
                bind(c, name='regsum_system_check_gaps')
            import
            type(c_ptr), value :: system
            real(c_double), intent(inout), optional :: time
        end function

        integer(c_int) function c_system_momenta(system, momentum, angular_momentum) &
                bind(c, name='regsum_system_momenta')
            import
            type(c_ptr), value :: system
            real(c_double), intent(inout), optional :: momentum(3), angular_momentum(3)
        end function

        integer(c_int) function c_eps_for_modelling_error(system, error, eps) &
                bind(c, name='regsum_eps_for_modelling_error')
            import
            type(c_ptr), value :: system
            real(c_double), value :: error
            real(c_double), intent(inout) :: eps
        end function

        integer(c_int) function c_advise(advice, system, time, error, budget, progress, context) &
                bind(c, name='regsum_advise')
            import
            type(c_ptr), intent(inout) :: advice
            type(c_ptr), value :: system, context
            real(c_double), value :: time, error, budget
            type(c_funptr), value :: progress
        end function

        subroutine c_advice_destroy(advice) bind(c, name='regsum_advice_destroy')
            import
            type(c_ptr), value :: advice
        end subroutine

        integer(c_int) function c_advice_settings(advice, choice, kernel, integrator, steps) &
                bind(c, name='regsum_advice_settings')
            import
            type(c_ptr), value :: advice
            integer(c_int), value :: choice
            type(regsum_kernel), intent(inout), optional :: kernel
            type(c_ptr), intent(inout) :: integrator
            integer(c_size_t), intent(inout) :: steps
        end function

        integer(c_int) function c_advice_forecast(advice, choice, seconds, error, coverage) &
                bind(c, name='regsum_advice_forecast')
            import
            type(c_ptr), value :: advice
            integer(c_int), value :: choice
            real(c_double), intent(inout), optional :: seconds, error, coverage
        end function
    end interface
end module
