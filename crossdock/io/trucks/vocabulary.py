"""The headings that planners use.

Each table here gives, for a field, the other names that it goes by, with commas between them.
"""

from crossdock.io.doors import vocabulary as doors

TRUCKS = {
    "truck": f"{doors.PLAN['truck']}, trucks, id, truck no, truck number",
    "arrival": "arrives, arrive, arrival time, arr, eta, start, start time, time in, in, from, earliest",
    "departure": "departs, depart, departure time, dep, etd, end, end time, leaves, time out, out, to, until, latest",
}
WAITING_TRUCKS = {
    "truck": TRUCKS["truck"],
    "arrival": f"{TRUCKS['arrival']}, release, release time",
    "duration": "processing time, service time, handling time, dock time, unloading time, loading time",
    "departure": TRUCKS["departure"].replace(", latest", ", due, due time, due by, expected departure"),
    "latest": "latest departure, latest end, deadline, hard deadline, cut off, cutoff",
}
"""The columns of trucks that may wait. The last two are optional."""
SIDE = {"side": doors.PLAN["side"]}
"""Their further column, and that of their docks."""
DATES = {"date": "day, datum, arrival date, arrival day, date in", "departure_date": "departure day, date out"}
TYPE = {"type": "types, truck type, trailer type, vehicle type, load type, dock type, door type, gate type, bay type"}
"""The further column of the trucks and of the docks."""
PENALTY = {"penalty": "penalties, truck penalty, rejection penalty, rejection cost"}
"""The further column of the trucks."""
FLOWS = {
    "from": f"origin, {doors.FLOWS['origin']}, from truck",
    "to": f"destination, {doors.FLOWS['destination']}, to truck",
    "pallets": f"quantity, {doors.FLOWS['quantity']}",
    "penalty": "penalties, penalty per pallet, penalty a pallet, unit penalty, pallet penalty",
}
DOCKS = {"dock": f"door, docks, {doors.DOORS['door']}", "x": doors.DOORS["x"], "y": doors.DOORS["y"]}
TRANSFERS = {
    "from": "from dock, dock from, from door, origin, source",
    "to": "to dock, dock to, to door, destination, target",
    "minutes": "min, mins, time, transfer time, transfer minutes, travel time, duration",
    "cost": "cost per minute, cost a minute, rate, unit cost",
}
PLAN = {"truck": TRUCKS["truck"], "dock": f"door, {doors.PLAN['door']}"}
LEFT_OUT = {"left_out": "transfer left out"}
"""The further column of a plan that leaves out transfers. It has the truck that each would go to."""
OF_A_SCHEDULE = ("door", "start")
"""The further fields of the plans for trucks that may wait."""
RULES = PLAN | {"rule": doors.RULES["rule"]}
FIELDS = tuple(
    dict.fromkeys(
        [
            *TRUCKS,
            *WAITING_TRUCKS,
            *SIDE,
            *DATES,
            *TYPE,
            *FLOWS,
            *DOCKS,
            *TRANSFERS,
            *RULES,
            "dock_type",
            *OF_A_SCHEDULE,
        ]
    )
)
"""All the fields that `--columns` can name. `dock_type` is for the `type` of the docks alone."""

TURNED_AWAY = ("", "none", "away", "turnedaway", "rejected", "null", "na")
"""What a plan may have in place of a dock, each as a `word`."""
