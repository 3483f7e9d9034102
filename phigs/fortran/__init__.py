"""The ISO Fortran 77 binding of PHIGS, as a shared library that runs on this package."""

from phigs.fortran.build import flags

__all__ = ["flags"]
