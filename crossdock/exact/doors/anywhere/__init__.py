"""The exact method for any dock: a Lagrangian branch and bound that gives one truck after another its door.

The trucks of both sides are treated alike. A placed truck's flows are exact costs for each door of its partners. The
cost of a flow between two free trucks is shared out between them, and the limits of the doors are priced. Each free
truck then takes its cheapest door, and that is the bound of a node.

- `proof` sets up the passes of `exact.passes`, and divides each among the threads.
- `tree` is the kernel's search, `bounding` and `filling` bound one node, and `state` holds their data.

docs/exact.md has the mathematics.
"""
