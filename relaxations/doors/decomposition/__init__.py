"""The bound by cuts, for doors on any walls.

A cut parts the doors into near and far ones. On a floor with right angles, a distance is a weighted sum of such cuts,
and so a plan costs the same weighted sum of the flows that cross them. The flow across one cut is bounded by a
semidefinite relaxation of the choice of its near trucks, which is in `relaxations.relaxed_cut`.

- `splitting` finds the cuts in the distances.
- `windows` says how much weight the near doors of a cut can hold.
- `linked` relaxes every cut, and ties them all to one assignment of the trucks to doors.
- `tiles` relaxes a few sizes of set instead, and `chains` adds up nested cuts from those.
- `bound` chooses between the two.
"""
