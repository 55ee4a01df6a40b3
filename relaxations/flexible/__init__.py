"""Lower bounds for flexible docks. They are those for doors, over one list of all trucks and one of all doors.

- `joint` makes those lists, and the limits that the two sides share at a door for either direction.
- `assignment` is Gilmore and Lawler's bound.
- `decomposition` is the bound by cuts.
"""
