"""Selectors pick tests within one domain. Each module here is one, named as in the config.

`base.py` gives the contract.
"""
