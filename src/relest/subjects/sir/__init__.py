"""Readers for the layouts and files of the Software-artifact Infrastructure Repository (SIR)."""
