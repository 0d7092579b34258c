"""Allocations say how many tests each domain gets, round by round. Each module here is one.

A module defines `allocation`, a subclass of `base.Allocation`. Its file's name, with hyphens for
underscores, is its name in the config.
"""
