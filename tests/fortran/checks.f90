! What the tests share.
module checks
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    implicit none

    real(dp), parameter :: pi = acos(-1.0_dp)
    integer :: failures = 0

contains

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what

        if (holds) return
        print '(2a)', 'failed: ', what
        failures = failures + 1
    end subroutine

    elemental logical function near(value, expected)
        real(dp), intent(in) :: value, expected

        near = abs(value - expected) <= 1e-12_dp*max(1.0_dp, abs(expected))
    end function

    ! Points that fill the unit cube evenly, or numbers of that shape.
    function spread_out(rows, columns, offset) result(x)
        integer, intent(in) :: rows, columns, offset
        real(dp) :: x(rows, columns)
        integer :: i, j

        x = reshape([((modulo((j + offset)*sqrt(i + 1.5_dp), 1.0_dp), i=1, rows), j=1, columns)], &
                    shape(x))
    end function

    ! Coulomb's law in 3D: the gradient, then the potential. A source at the point is skipped.
    function coulomb(x, q, point) result(field)
        real(dp), intent(in) :: x(:, :), q(:), point(3)
        real(dp) :: field(4), r
        integer :: k

        field = 0
        do k = 1, size(q)
            r = norm2(point - x(:, k))
            if (r > 0) field = field + q(k)/(4*pi)*[(x(:, k) - point)/r**3, 1/r]
        end do
    end function

    logical function is_coulomb(x, q, at, gradient, potential)
        real(dp), intent(in) :: x(:, :), q(:), at(:, :), gradient(:, :), potential(:)
        integer :: j

        is_coulomb = all([(near([gradient(:, j), potential(j)], coulomb(x, q, at(:, j))), &
                           j=1, size(at, 2))])
    end function
end module
