"""`exact` for trucks that may wait. `clauses` writes a schedule as weighted MaxSAT, and `cores` solves that.

Few trucks are there at any one time, so the reasons why some cost must be paid are small and local. A solver that
learns clauses finds each of them once, where branch and bound would go through all their combinations.
"""
