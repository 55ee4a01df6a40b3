"""The headings and keywords that planners use.

Each table here gives, for a field or keyword, the other names that it goes by, with commas between them.
"""

_SIDE = "direction, in/out"
_DOOR = "door id, door name, door no, door number, dock, dock door, gate, bay"
_TRUCK = "truck id, truck name, trailer, vehicle, name"

FLOWS = {
    "origin": "origins, from, source, supplier, shipper, vendor, sender, origin id, origin name, origin city, "
    "ship from, inbound, inbound truck",
    "destination": "destinations, dest, to, customer, consignee, store, receiver, target, destination id, "
    "destination name, destination city, ship to, outbound, outbound truck",
    "quantity": "qty, pallets, pallet, pallet count, volume, flow, amount, units, weight, cartons, cases, "
    "pieces, skids",
}
SHIPMENT_DATE = {
    "date": "day, datetime, timestamp, ship date, shipped date, shipment date, shipping date, shipped on, shipped at, "
    "order date, pickup date, delivery date, arrival date, departure date, dispatch date, received date, load date, "
    "unload date, move date, scan date, bill date, manifest date, transaction date, business date, actual date, datum",
}
"""The further column of a list of shipments, which is looked for only if a period is chosen."""
DOORS = {
    "door": f"{_DOOR}, doors, name, id",
    "side": f"{_SIDE}, type, door type",
    "capacity": "cap, max load, max volume, max pallets, door capacity",
    "x": "pos x, x pos, x position, position x, x coordinate, x coord",
    "y": "pos y, y pos, y position, position y, y coordinate, y coord",
    "max_trucks": "most trucks, maximum trucks, truck limit, max trailers",
}
DISTANCES = {
    "inbound": "inbound door, from, from door, in, strip door, origin, source",
    "outbound": "outbound door, to, to door, out, stack door, destination, target",
    "distance": "dist, length, metres, meters, feet, time, travel time, cost",
}
RULES = {"truck": _TRUCK, "door": _DOOR, "rule": "rules, kind, constraint, restriction", "side": _SIDE}
PLAN = {"truck": _TRUCK, "door": _DOOR, "side": _SIDE}
FREIGHT = {"origin": "freight from", "quantity": "qty"}
"""The further columns of a plan that says which freight goes to which of a destination's doors."""
FIELDS = tuple(dict.fromkeys([*FLOWS, *SHIPMENT_DATE, *DOORS, *DISTANCES, *RULES]))
"""All the fields that `--columns` can name."""

SIDES = {
    "inbound": "in, i, strip, receiving, unloading, incoming, origin, ib, receive, unload, inbound door, strip door",
    "outbound": "out, o, stack, shipping, loading, outgoing, destination, ob, ship, load, outbound door, stack door",
}
EITHER = "either"
DOOR_SIDES = SIDES | {
    EITHER: "both, any, mixed, flexible, flex, dual, dual use, in/out, inbound/outbound, strip/stack",
}
RULE_KINDS = {"fixed": "fix, must", "allowed": "allow, only", "forbidden": "forbid, not allowed, never"}
