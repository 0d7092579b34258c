"""Tests that live in a test runner: pytest, or any command that writes JUnit XML."""
