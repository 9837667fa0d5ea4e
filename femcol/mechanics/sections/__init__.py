"""A section's fibres and elastic properties."""
