"""The exact method for row layouts: a dynamic program over nested sets of trucks.

A state is the set of the trucks that have a position, with the number of them at the last position, which is still
open. A step adds one truck, and may close the position, which costs the set's cut. Layer s holds each state with s
trucks once, with the least cost of reaching it.

- `method` chooses between two programs.
- `program` is one pruned pass under a cutoff on the cost, as `exact.passes` runs them. `expansion` is its kernel.
- `plain` keeps every set, in a table.

docs/exact.md proves that the pruning loses no optimum.
"""
