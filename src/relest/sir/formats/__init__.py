"""Readers of SIR's file formats."""
