"""Choosing tests and estimating reliability: arrays in, values out."""
