"""Fault injection with G-SWFIT's operators: mutants, probes, screening and fault lists."""
