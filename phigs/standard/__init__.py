"""ISO PHIGS and PHIGS PLUS in no particular language: the layer that the Fortran and C bindings share.

A routine here is a plain function with the standard's name, whose annotations are the standard's data types.
A binding gives each routine a name and each data type a layout in memory, and that is all it does.

In reading order:

- `errors`: the standard's error numbers
- `enumerations`: its options, and their numbers
- `datatypes`: the other data types of PHIGS
- `plus_types`: those of PHIGS PLUS
- `description`: the workstation types, and what each can do
- `program`: the calling program: its files, its error handler and its error log
- `screens`: where a workstation's pictures go
- `open_workstation`: one open workstation, and its update state
- `operator`: who gives the input: a script, or a person
- `state`: the one PHIGS state list, and the operating states
- `routine`: how a routine is declared, and how a binding performs it
- `following`: keeps pictures up to date while the program is idle, and when it ends
- `records`: an element's arguments as flat lists of integers, reals and strings
- `content`: how an element is made from a call, and how the call is found again
- `routines`: the routines, a module for each chapter
- `shared_library`: builds a binding into the user's cache, around `entry.c`
"""
