"""The bound `spreading`, for shifts that are too large for a proof.

Trucks that are present at once have different docks, and so are a known distance apart in all. Two of them are no
further apart than the links along any path between them are long. So if every pair sends a flow through the links, and
no link carries more than 1, the transfers cost at least what the flows times those distances add up to.

- `metric` turns the transfers' prices into distances.
- `routing` finds the flows.
- `bound` adds the penalties, and allows for the trucks that are turned away.
"""
