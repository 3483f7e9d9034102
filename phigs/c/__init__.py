"""The ISO C binding of PHIGS, as a header and a shared library. It only passes arguments to `phigs.standard`.

PHIGS PLUS and the extensions for X have the names and layouts of the X Consortium's sample implementation.

In reading order:

- `errors`: the errors that only C has
- `constants`: the names of the options and errors
- `notation`: how a C type is declared, and `structures`: the declarations
- `memory`: reading and writing the program's memory, and stores
- `passing`: how a data type of the standard is matched with a C type
- `layouts`: the C type of each data type of PHIGS
- `function`: a routine as a program calls it
- `input_layouts`: the data records of input devices
- `plus_layouts`: the colors, tables and facilities of PHIGS PLUS
- `content`: an element's content
- `with_data`, `splines`: the primitives of PHIGS PLUS
- `xcb`: a connection to an X server, and `windows`: a program's window as a workstation's screen
- `workstation_types`: C's types, their attributes, and connection identifiers
- `escapes`: picking and locating in a program's window
- `irregular`: the remaining functions whose arguments are not their routine's
- `declarations`: the name of each function and of its parameters, and `names`, which looks them up
- `program`: the program's error handler and error file
- `header`: phigs.h
- `library`: the C that a program calls, besides `runtime.c`, and the Python that the C calls
- `build`: the compiler's flags
"""

from phigs.c.build import flags

__all__ = ["flags"]
