"""Capacities that take many analyses: the critical sustained load, and column diagrams."""
