"""`check_method`: a formulation, heuristic or bound against exhaustive search on small instances."""
