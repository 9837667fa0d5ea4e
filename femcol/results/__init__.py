"""Running a model for its summary and histories, and what they come to."""
