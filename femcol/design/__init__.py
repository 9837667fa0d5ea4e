"""Comparing and sizing with design methods."""
