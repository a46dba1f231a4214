! Compiled baseline: the interpolation in native single precision, written with the compiler's E17.8.
program curves
  implicit none
  integer :: l1, l2, n1, n2, l, n, k, i, points
  real :: options(2), step, x(1024), y(1024)
  read (*, '(4I3)') l1, l2, n1, n2
  read (*, '(3E12.8)') options, step
  do l = l1, l2
    points = int((l - 1) / step + 1)
    x(:points) = [(1 + i * step, i = 0, points - 1)]
    do n = n1, n2
      y(:points) = 1
      do i = 0, n - 1
        y(:points) = y(:points) * (l + n - i - x(:points)) / (l + n - i)
      end do
      do k = 0, n
        write (*, '(6E17.8)') (x(i), y(i), i = 1, points)
        if (k < n) y(:points) = y(:points) * (k + x(:points)) * (n - k) / ((l + n - k - x(:points)) * (k + 1))
      end do
    end do
  end do
end program
