"""The errors that only C has. The negative numbers are the X sample implementation's."""

import functools

from phigs.standard import errors

MESSAGES = errors.MESSAGES | {
    -168: "the window's visual is not TrueColor",
    -100: "only a workstation type that the program has created can be changed",
    -162: "there is no such vertex flag",
    -161: "there is no such facet flag",
    50: "the connection identifier is not valid",
    351: "the escape's data record is not valid",
    450: "the error file cannot be written",
    2200: "the start index is not in the list",
    2201: "a length is less than 0",
    2202: "an enumerated value is out of range",
    2204: "the store has not been created",
}

error = functools.partial(errors.error, messages=MESSAGES)
