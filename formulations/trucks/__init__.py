"""Models of trucks with time windows."""
