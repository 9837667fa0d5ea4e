"""What makes a model impossible, too large or implausible."""
