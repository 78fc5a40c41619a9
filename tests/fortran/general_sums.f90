! Boxes, screening, Hessians and widths, against check values and Plummer's kernel.
module general_sums
    use checks
    use regsum
    implicit none

    real(dp), parameter :: origin(3, 1) = 0, point(3, 1) = reshape([3, 1, 2]/10.0_dp, [3, 1])

contains

    ! Plummer's kernel in 3D, over every source: the potential, the gradient and the Hessian.
    function plummer(x, q, eps, at, target_eps) result(field)
        real(dp), intent(in) :: x(:, :), q(:), eps(:), at(3), target_eps
        real(dp), parameter :: identity(9) = [1, 0, 0, 0, 1, 0, 0, 0, 1]
        real(dp) :: field(13), d(3), u
        integer :: k

        field = 0
        do k = 1, size(q)
            d = at - x(:, k)
            u = sum(d**2) + (eps(k)**2 + target_eps**2)/2
            field = field + q(k)/(4*pi*u**2.5_dp)*[u**2, -u*d, &
                                                   3*[d*d(1), d*d(2), d*d(3)] - u*identity]
        end do
    end function

    subroutine box_and_screening()
        type(regsum_plan) :: plan
        real(dp) :: g(3, 1), p(1)
        integer :: stat(4)

        call regsum_plan_create(plan, regsum_kernel(3, 4, 0.2_dp))
        call regsum_plan_set_box(plan, [1.0_dp, 1.25_dp, 1.5_dp])
        call regsum_sum_at(plan, origin, [1.0_dp], point, g, p)
        call check(all(near([p, g], [0.055860266579873_dp, -0.34143862349963_dp, &
                                     -0.14750700895317_dp, -0.31664491696699_dp])), 'a box')
        call regsum_plan_set_screening(plan, 2.0_dp)
        call regsum_sum_at(plan, origin, [1.0_dp], point, potential=p)
        call check(near(p(1), 0.175521782580610_dp), 'screening in a box')
        call regsum_plan_set_box(plan)
        call regsum_sum_at(plan, origin, [1.0_dp], reshape([0.3_dp, 0.0_dp, 0.0_dp], [3, 1]), g, p)
        call check(all(near([p(1), g(1, 1)], [0.145373328166646_dp, -0.770843390017647_dp])), &
                   'screening in free space')

        call regsum_plan_set_box(plan, [1.0_dp, 1.0_dp], stat(1))
        call regsum_plan_set_box(plan, [1.0_dp, -1.0_dp, 1.0_dp], stat(2))
        call regsum_plan_set_screening(plan, -1.0_dp, stat(3))
        call regsum_evaluate(plan, origin, [1.0_dp], g, eps=[0.1_dp], stat=stat(4))
        call check(all(stat == [REGSUM_ERROR_SHAPE, REGSUM_ERROR_BOX, REGSUM_ERROR_SCREENING, &
                                REGSUM_ERROR_COMBINATION]), 'bad boxes and screening')
        call regsum_plan_destroy(plan)
    end subroutine

    subroutine hessians()
        type(regsum_plan) :: plan
        real(dp) :: h(3, 3, 2)
        integer :: stat

        call regsum_plan_create(plan, regsum_kernel(3, 4, 0.2_dp))
        call regsum_evaluate(plan, reshape([3, 0, 0, 0, 0, 0]/10.0_dp, [3, 2]), [2.0_dp, 1.0_dp], &
                             hessian=h)
        call check(all(near(h(1, 1, :), [1, 2]*5.729943165631012_dp)), 'a Hessian')
        call regsum_evaluate(plan, origin, [1.0_dp], hessian=h, stat=stat)
        call check(stat == REGSUM_ERROR_SHAPE, 'a Hessian of the wrong shape')
        call regsum_plan_destroy(plan)
    end subroutine

    ! Two particles whose widths' squares have the mean 16 are 5 apart, softening included.
    subroutine widths()
        real(dp), parameter :: x(3, 2) = reshape([3, 0, 0, 0, 0, 0], [3, 2])
        real(dp), parameter :: eps(2) = sqrt([7.0_dp, 25.0_dp])
        type(regsum_plan) :: plan
        type(regsum_system) :: system
        real(dp) :: p(2), energy(2)
        integer :: stat

        call regsum_plan_create(plan, regsum_kernel(dim=3))
        call regsum_evaluate(plan, x, [4, 8]*pi, potential=p, eps=eps)
        call check(all(near(p, [0.4_dp, 0.2_dp])), 'a width for each particle')
        call regsum_evaluate(plan, x, [4, 8]*pi, potential=p, eps=-eps, stat=stat)
        call check(stat == REGSUM_ERROR_WIDTH, 'a negative width')
        call regsum_system_create(system, plan, x, coupling=4*pi)
        call regsum_system_set_widths(system, eps)
        call regsum_system_energy(system, energy(1))
        call regsum_system_set_widths(system)
        call regsum_system_energy(system, energy(2))
        call check(all(near(1/energy, [5.0_dp, 3.0_dp])), 'the widths of a system')
        call regsum_system_destroy(system)
        call regsum_plan_destroy(plan)
    end subroutine

    ! Each rank of regsum_evaluate, with 9 sources, 4 targets, 3 sets and 2 systems.
    subroutine sets_and_batches()
        type(regsum_plan) :: plan
        real(dp) :: x(3, 9, 2), q(9, 3, 2), eps(9, 2), at(3, 4, 2), at_eps(4, 2)
        real(dp) :: g(3, 4, 3, 2), p(4, 3, 2), h(3, 3, 4, 3, 2), v(3, 4, 2)
        integer :: form, j, set, s

        x = reshape(spread_out(3, 18, 0), shape(x))
        q = reshape(spread_out(9, 6, 0), shape(q)) - 0.3_dp
        eps = spread_out(9, 2, 7)
        at = reshape(spread_out(3, 8, 100), shape(at))
        at_eps = spread_out(4, 2, 50)
        call regsum_plan_create(plan, regsum_kernel(dim=3))
        do form = 1, 4
            g = 0; p = 0; h = 0
            if (form == 1) call regsum_evaluate(plan, x, q, g, p, h, v, at, eps, at_eps)
            do set = 1, 3
                if (form == 2) call regsum_evaluate(plan, x, q(:, set, :), g(:, :, set, :), &
                    p(:, set, :), h(:, :, :, set, :), at=at, eps=eps, target_eps=at_eps)
            end do
            do s = 1, 2
                if (form == 3) call regsum_evaluate(plan, x(:, :, s), q(:, :, s), g(:, :, :, s), &
                    p(:, :, s), h(:, :, :, :, s), v(:, :, s), at(:, :, s), eps(:, s), at_eps(:, s))
                do set = 1, 3
                    if (form == 4) call regsum_evaluate(plan, x(:, :, s), q(:, set, s), &
                        g(:, :, set, s), p(:, set, s), h(:, :, :, set, s), at=at(:, :, s), &
                        eps=eps(:, s), target_eps=at_eps(:, s))
                end do
            end do
            call check(all([(((near([p(j, set, s), g(:, j, set, s), h(:, :, j, set, s)], &
                plummer(x(:, :, s), q(:, set, s), eps(:, s), at(:, j, s), at_eps(j, s))), &
                j=1, 4), set=1, 3), s=1, 2)]), 'a rank of the general sum')
            call check(all(near(v(3, :, :), g(1, :, 2, :) - g(2, :, 1, :))), 'its vortex velocity')
        end do
        call regsum_plan_destroy(plan)
    end subroutine

    subroutine tolerance_for_an_error()
        integer, parameter :: n = 3000
        type(regsum_plan) :: plan
        real(dp), allocatable :: x(:, :), q(:), exact(:, :), g(:, :)
        real(dp) :: tolerance
        integer :: stat

        x = spread_out(2, n, 0)
        q = spread(1.0_dp, 1, n)
        allocate (exact(2, n), g(2, n))
        call regsum_plan_create(plan, regsum_kernel(2, 4, 0.01_dp))
        call regsum_sum(plan, x, q, exact)
        call regsum_tolerance_for_rms(plan, x, q, 1e-5_dp, tolerance)
        call regsum_plan_set_tolerance(plan, tolerance)
        call regsum_sum(plan, x, q, g)
        call check(tolerance > 0 .and. norm2(g - exact) <= 1e-5_dp*norm2(exact), 'an rms error')
        call regsum_tolerance_for_rms(plan, x, q, 2.0_dp, tolerance, stat=stat)
        call check(stat == REGSUM_ERROR_RMS, 'an rms error out of range')
        call regsum_plan_destroy(plan)
    end subroutine
end module
