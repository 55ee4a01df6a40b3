"""The search for row layouts."""
