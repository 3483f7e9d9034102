"""The ISO Fortran 77 binding of PHIGS, as a shared library. It only passes arguments to `phigs.standard`.

In reading order:

- `errors`: the errors that only Fortran has, and its function identifiers
- `constants`: the names of the options, and the include file
- `arguments`: how one argument lies in a program's memory
- `passing`: how a data type becomes several arguments
- `layouts`: the arguments for each data type of PHIGS
- `records`: data records
- `input_layouts`: the arguments for each data type of input
- `plus_layouts`: the arguments for the attributes and table entries of PHIGS PLUS
- `spline_records`: the data records of trimming curves and of color and data splines
- `geometry`: the arguments of the primitives of PHIGS PLUS
- `subroutine`: a routine as a program calls it
- `names`: the name of each routine, and the few whose arguments are irregular
- `program`: the program's logical units and its PERHND, reached through `units.f90`
- `library`: the C that a program calls, and the Python that the C calls
- `build`: the compiler's flags
"""

from phigs.fortran.build import flags

__all__ = ["flags"]
