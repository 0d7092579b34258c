"""Errors that users can act on. They are shown as one message, without a traceback."""


class RelestError(Exception):
    """Something the user can put right. The message names the file, the place and the remedy."""


class InputError(RelestError, ValueError):
    """A file, a setting or an argument is wrong."""


class UnavailableError(RelestError):
    """A subject's source or toolchain cannot be had here. The message says how to get it."""
