"""Checks of single numbers. They need no NumPy, so the quickest command does not load it."""

from math import inf

from relest.errors import InputError


def check_fraction(name: str, value: float, example: float) -> None:
    if not 0 < value < 1:
        raise InputError(f"The {name} is {value:g}. Give a number above 0 and below 1, such as {example:g}.")


def check_positive(name: str, value: float) -> None:
    if not 0 < value < inf:
        raise InputError(f"The {name} is {value:g}. Give a finite number above 0.")
