! Outside fields, and a system's time and state.
module outside_fields
    use checks
    use regsum
    implicit none

contains

    ! A push of 6 t along y, which fails after the time 2.6.
    logical function push(time, x, acceleration, potential)
        real(dp), intent(in) :: time, x(:, :)
        real(dp), intent(inout), optional :: acceleration(:, :), potential(:)

        if (present(acceleration)) acceleration(2, :) = 6*time
        if (present(potential)) potential = -6*time*x(2, :)
        push = time > 2.6_dp
    end function

    ! From (1, 1) with the velocity (0, 3) at the time 1, the path is (cos(t - 1), t^3).
    subroutine create_driven(system, plan)
        type(regsum_system), intent(out) :: system
        type(regsum_plan), intent(out) :: plan

        call regsum_plan_create(plan, regsum_kernel(dim=2))
        call regsum_system_create(system, plan, spread_out(2, 1, 0), m=[2.0_dp])
        call regsum_system_set_state(system, x=reshape([1.0_dp, 1.0_dp], [2, 1]))
        call regsum_system_set_state(system, v=reshape([0.0_dp, 3.0_dp], [2, 1]))
        call regsum_system_set_time(system, 1.0_dp)
        call regsum_system_add_external(system, 'harmonic:1,0  ')
        call regsum_system_set_external(system, push)
    end subroutine

    subroutine driven_particle()
        type(regsum_plan) :: plan
        type(regsum_system) :: system
        real(dp) :: x(2, 1), energy(2)
        integer :: stat(2)

        call create_driven(system, plan)
        call regsum_system_set_integrator(system, 'kahan-li-8')
        call regsum_system_advance(system, 0.02_dp, 50)
        call regsum_system_state(system, x)
        call check(all(near([regsum_system_time(system), x], [2.0_dp, cos(1.0_dp), 8.0_dp])), &
                   'a path in two outside fields')
        call regsum_system_energy(system, energy(1))
        call regsum_system_set_external(system)
        call regsum_system_energy(system, energy(2))
        call check(all(near(energy, [145 - 192.0_dp, 145.0_dp])), 'their potentials')
        call regsum_system_add_external(system, 'quartic:1', stat(1))
        call regsum_system_set_state(system, spread_out(2, 2, 0), stat=stat(2))
        call check(all(stat == [REGSUM_ERROR_EXTERNAL, REGSUM_ERROR_SHAPE]), 'bad fields and states')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)
    end subroutine

    subroutine failing_field()
        type(regsum_plan) :: plan
        type(regsum_system) :: system
        real(dp) :: x(2, 1)
        integer :: stat

        call create_driven(system, plan)
        call regsum_system_advance(system, 0.25_dp, 20, stat)
        call regsum_system_state(system, x)
        call check(stat == REGSUM_ERROR_CALLBACK .and. regsum_system_steps(system) == 6 .and. &
                   near(x(2, 1), 2.5_dp**3), 'a field that fails leaves the last whole step')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)
    end subroutine

    subroutine stretched_sheet()
        type(regsum_plan) :: plan
        type(regsum_system) :: system
        real(dp) :: x(2, 20), time
        integer :: j, stat(2)

        x = reshape([(0.09_dp*j, 0.0_dp, j=1, 20)], shape(x))
        call regsum_plan_create(plan, regsum_kernel(2, 0, 0.1_dp))
        call regsum_system_create_vortices(system, plan, x, spread(0.1_dp, 1, 20))
        call regsum_system_check_gaps(system, stat=stat(1))
        call regsum_system_advance(system, 0.02_dp, 100)
        call regsum_system_check_gaps(system, time, stat(2))
        call check(all(stat == [REGSUM_OK, REGSUM_ERROR_GAP]) .and. time > 0 .and. time <= 2, &
                   'a sheet that outgrows its blobs')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)
    end subroutine
end module
