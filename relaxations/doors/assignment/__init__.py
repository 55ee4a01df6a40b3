"""The bound of Gilmore and Lawler, for any distances.

Put one truck at one door. Its partners cannot all have the nearest doors of the other side, so its flows cost at least
a certain amount, whatever the other trucks of its own side do. A plan costs at least the sum of those amounts over one
side's trucks, and the least such sum within that side's capacities is a transportation problem.

- `costs` finds what each truck pays at least at each door.
- `transport` bounds the transportation problem.
- `moves` does the like for a dock on which only a few trucks may move.
- `bound` puts them together.
"""
