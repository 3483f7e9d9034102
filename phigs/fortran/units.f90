! What only Fortran can do: reach the program's logical units, and call whichever PERHND was linked.

subroutine phigs_unit_name(unit, name, length) bind(c)
  use iso_c_binding
  integer(c_int), value :: unit, length
  character(kind=c_char) :: name(length)
  character(length) :: found
  logical :: named
  integer :: status
  found = ' '
  named = .false.
  inquire (unit=unit, named=named, name=found, iostat=status)
  if (status /= 0 .or. .not. named) found = ' '
  name = transfer(found, name)
end subroutine

integer(c_int) function phigs_write_line(unit, text, length) bind(c) result(status)
  use iso_c_binding
  integer(c_int), value :: unit, length
  character(kind=c_char) :: text(length)
  write (unit, '(*(a))', iostat=status) text
  if (status == 0) flush (unit, iostat=status)
end function

subroutine phigs_handle_error(number, routine, unit) bind(c)
  use iso_c_binding
  integer(c_int), value :: number, routine, unit
  call perhnd(number, routine, unit)
end subroutine
