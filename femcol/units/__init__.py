"""Quantities and their units, and numbers as people type and read them."""
