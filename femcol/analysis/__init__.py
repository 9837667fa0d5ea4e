"""Load control, time control, creep and failure."""
