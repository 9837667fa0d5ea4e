"""Moment-curvature and interaction diagrams, by boundary integration."""
