"""Immutable values, and the checks that their fields make.

- `value`: the base of every element and table entry.
- `frozen_table`: a hashable mapping, for the tables in a state or a workstation's settings.
- `fields`, `color`, `arrays`: field types for scalars, colors and arrays.
"""
