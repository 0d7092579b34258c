"""Ranking, fitting and judging claims: arrays in, values out."""
