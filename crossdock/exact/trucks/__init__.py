"""The exact method for trucks with time windows: choose the trucks, then their docks.

A link is the flow from one truck to another. Its penalty depends only on which trucks are docked, and penalties dwarf
the transfers. So two stages take turns, which `proof` runs:

1. A small MIP chooses the cheapest set of trucks that is left, with each served link at its least possible price.
2. A branch and bound gives that set its best docks. `docking` steers it, over the orders of branching from `lineup`.
   The kernels are in `branching`, with their state in `tree` and their bounds in `bounding`.

Throughout stage two, a cost is only what the transfers cost above their links' least prices, so it is never negative.
"""
