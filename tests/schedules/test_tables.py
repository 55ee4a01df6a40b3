"""A planner's tables with durations, and the docks that fit a truck in both truck problems."""

import math
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.io.tables.writers import write_workbook
from crossdock.kind import KINDS

pytestmark = pytest.mark.usefixtures("cli", "still_clock")

QUEUE = "truck,arrival,duration\nA,8:00,60\nB,8:10,20\nC,8:15,30\n"
FLOWS = "from,to,pallets,penalty\nA,B,4,10\n"


def read(trucks, docks=1, **options):
    tables = {"trucks": trucks, "docks": docks} | options
    for name in tables.keys() & {"trucks", "flows", "docks", "rules"}:
        if isinstance(tables[name], str):
            Path(f"{name}.csv").write_text(tables[name])
            tables[name] = f"{name}.csv"
    return cd.read(tables.pop("trucks"), **tables)


def test_without_flows_deadlines_and_sides_the_cost_is_the_waiting(cli):
    Path("queue.csv").write_text(QUEUE)
    code, out, err = cli("solve", "queue.csv", "--docks", 1, "--out", "plan.csv")
    assert code == 0 and "optimal" in out and "cost     75 " in out and "each minute that a truck waits costs 1" in err
    assert Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()[:2] == [
        "truck,door,start,end",
        "A,1,9:00,10:00",
    ]
    assert cd.solve(read(QUEUE, 2)).objective == 15 and cd.solve(read(QUEUE, 2, buffer=5)).objective == 20
    assert "give their docks" in cli("solve", "queue.csv")[2]


def test_a_truck_is_turned_away_only_at_a_penalty_or_with_its_freight():
    assert cd.solve(read(QUEUE, penalty=40)).parts == {"lateness": 15, "missed": 0, "turned away": 40}
    assert read(QUEUE, flows=FLOWS).truck_penalties.tolist() == [0, math.inf, math.inf]
    fixed = read(QUEUE, flows=FLOWS, rules="truck,dock,rule\nA,1,fixed\n")
    assert fixed.trucks == ("A", "C", "B") and fixed.truck_penalties[0] == math.inf


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Duration (h)", ["1", "0.5"]),
        ("duration_s", ["3600", "1800"]),
        ("Processing Time", ["1:00", "0:30:00"]),
        ("service time", ["1 h", "30 min"]),
    ],
)
def test_durations_as_people_write_them(heading, cells):
    problem = read(f"truck,ETA,{heading}\nA,8:00,{cells[0]}\nB,8:10,{cells[1]}\n")
    assert problem.inbound.tolist() == [[480, 540, math.inf, 60], [490, 520, math.inf, 30]]


@pytest.mark.parametrize(
    ("trucks", "options", "message"),
    [
        ("truck,arrival,duration\nA,8:00,1.5\n", {}, "may be hours"),
        ("truck,arrival (h),duration\nA,8.5,45\n", {}, "may be hours"),
        ("truck,arrival,duration\nA,0800,0130\n", {}, "may be hours and minutes"),
        ("truck,arrival,duration (mm:ss)\nA,8:00,12:30\n", {}, "may be minutes and seconds"),
        ("truck,arrival,duration (min)\nA,8:00,12:30\n", {}, "may be minutes and seconds"),
        ("truck,arrival,departure,duration\nA,8:00,9:00,\n", {}, "duration=none"),
        ("truck,arrival,duration,to\nA,8:00,30,Hull\n", {}, "departure=none"),
        ("truck,arrival,due,duration\nA,0:10,23:50,20\n", {}, "before the last midnight or before the next"),
        ("truck,arrival,duration\nA,8:00,\n", {}, "the time is missing"),
        ("truck,arrival,duration\nA,8:00,0\n", {}, "must be above 0"),
        ("truck,arrival,duration\nA,8:00,soon\n", {}, "is no duration"),
        ("truck,arrival,duration (days)\nA,8:00,7\n", {}, "no unit that we know"),
        ("truck,arrival,duration,latest\nA,8:00,30,7:00\n", {}, "is not after the arrival"),
        ("truck,arrival,duration,customer deadline\nA,8:00,30,9:00\n", {}, "could hold the latest departures"),
        ("truck,arrival,duration,side\nA,8:00,30,north\n", {}, "side=none"),
        (QUEUE, {"docks": "dock,side\nX,in\nY,out\n"}, "add a column side"),
        (QUEUE, {"capacity": 5}, "storage has no limit"),
        (QUEUE, {"objective": "miao"}, "--objective is for trucks with time windows"),
        ("truck,arrival,departure\nA,8:00,9:00\n", {"trip_load": 5}, "--trip-load is for trucks that may wait"),
        ("truck,arrival,departure\nA,8:00,9:00\n", {"columns": "duration=dwell"}, "no column for duration"),
    ],
)
def test_what_is_unclear_is_named(trucks, options, message):
    with pytest.raises(cd.InputError, match=message):
        read(trucks, **options)


def test_deadlines_are_optional_truck_by_truck_and_may_lie_past_midnight():
    problem = read("truck,arrival,duration,due,latest departure\nA,23:30,20,0:10,0:30\nB,23:40,20,,\nC,0:05,10,0:30,\n")
    assert problem.inbound[:, :3].tolist() == [[1410, 1450, 1470], [1420, 1440, math.inf], [1445, 1470, math.inf]]


def test_a_queue_may_pass_midnight_where_no_truck_does():
    problem = read("truck,arrival,duration\nA,23:00,40\nB,23:00,40\nC,0:10,10\n")
    assert cd.solve(problem).objective == 50


@pytest.mark.parametrize(
    ("trucks", "options"),
    [
        ("truck,ETA (24h),duration\nA,8:00,45\n", {}),
        ("truck,Arrival (hrs),duration\nA,0800,45\n", {}),
        ("truck,arrival,duration\nA,8,0.75\n", {"times": "hours"}),
        ("truck,arrival,duration\nA,0.333333,0.03125\n", {"times": "excel"}),
        ("truck,arrival,duration,In/Out\nA,8:00,45,In\n", {}),
    ],
)
def test_the_unit_of_the_arrivals_is_that_of_the_durations_only_if_the_user_gives_it(trucks, options):
    assert read(trucks, **options).inbound.tolist() == [[480, 525, math.inf, 45]]


def test_freight_that_comes_after_a_truck_is_due_does_not_turn_a_night_round():
    trucks = "truck,arrival,duration,departure\nA,22:00,30,23:00\nX,23:15,30,0:00\nB,0:05,20,1:00\nY,1:00,30,2:00\n"
    assert cd.solve(read(trucks, 2, flows="from,to,pallets,penalty\nA,X,5,10\nB,X,10,10\nB,Y,5,10\n")).objective == 55


def test_a_truck_may_come_after_it_was_due():
    assert cd.solve(read("truck,arrival,due,duration\nA,8:30,8:15,20\n")).objective == 35


def test_one_row_of_minutes_gives_sides_if_the_trucks_have_them():
    docks, flows = "from,to,minutes\nX,Y,10\n", "from,to,pallets,penalty\nA,C,5,100\nB,C,5,100\n"
    trucks = "truck,side,arrival,duration\nA,in,8:00,30\nB,in,8:00,30\nC,out,8:00,30\n"
    assert cd.solve(read(trucks, docks, flows=flows)).objective == 100
    assert cd.solve(read(trucks, docks, flows=flows, columns="side=none")).objective == 40


def test_a_dock_without_a_type_serves_either_side():
    problem = read("truck,side,arrival,duration\nA,in,8:00,30\n", "dock,type\n1,inbound\n2,outbound\n3,\n")
    assert problem.allowed.tolist() == [[True, False, True]]


def test_a_plan_keeps_its_days():
    trucks = "truck,arrival,duration\nA,{},45\nB,2026-03-12 1:00,30\n"
    problem = read(trucks.format("2026-03-11 23:00"))
    Path("plan.csv").write_text("truck,door,date,start\nA,1,2026-03-11,23:00\nB,1,2026-03-13,1:00\n")
    assert cd.check(problem, "plan.csv").cost == 1440
    later = cd.check(read(trucks.format("2026-03-12 0:10")), cd.solve(problem))
    assert later.violations == ("truck A starts at -60 min, and arrives at 0:10",)
    Path("plan.csv").write_text("truck,door,start\nA,1,3/11/2026 8:00\n")
    assert cd.check(read("truck,arrival,duration\nA,2026-03-11 8:00,45\n"), "plan.csv").cost == 0


def test_beside_departures_only_the_word_duration_makes_a_schedule():
    trucks = "truck,arrival,departure,{}\nA,8:00,9:00,30\n"
    assert (
        read(trucks.format("service time")).kind
        == read(trucks.format("duration"), columns="duration=none").kind
        == "trucks"
    )
    assert "give --columns 'duration=service time'" in read(trucks.format("service time")).notes[1]
    assert read(trucks.format("duration")) == read(trucks.format("service time"), columns="duration=service time")


@pytest.mark.parametrize(
    "docks",
    [
        ",Y,Z\nX,3,4\n",
        "from,to,minutes\nX,Y,3\nX,Z,4\n",
        "dock,side,x,y\nY,out,3,0\nX,in,0,0\nZ,shipping,3,1\n",
        "dock,type,x,y\nY,outbound,3,0\nX,inbound,0,0\nZ,outbound,3,1\n",
    ],
)
def test_two_sides_make_the_benchmark_s_problem(docks):
    trucks = "truck,direction,arrival,departure,latest,duration\nO,out,10,30,35,10\nA,in,0,12,40,10\nB,in,5,35,45,10\n"
    speed = {"speed": 1} if ",x," in docks else {}
    flows = "from,to,pallets,penalty\nA,O,8,20\nB,O,20,5\n"
    problem = read(trucks, docks, flows=flows, times="minutes", trip_load=20, **speed)
    inbound, outbound = [[0, 12, 40, 10], [5, 35, 45, 10]], [[10, 30, 35, 10]]
    assert problem == cd.ScheduleProblem(inbound, outbound, [[0, 2, 8, 20], [1, 2, 20, 5]], [[3, 4]], 20)
    assert problem.doors == ("X", "Y", "Z")
    with pytest.raises(cd.InputError, match="the flow from 'O' to 'A' does not go from an inbound truck"):
        read(trucks, docks, flows=flows + "O,A,1,1\n", times="minutes", **speed)


def test_a_door_for_either_side_is_shared():
    problem = read(
        "truck,side,arrival,duration\nA,in,8:00,30\nB,out,8:00,20\nC,in,8:00,10\n", "dock,side\nX,in\nY,both\n"
    )
    assert problem.shared_doors and problem.allowed.tolist() == [[True, True], [True, True], [False, True]]
    assert cd.solve(problem).objective == 10


def test_the_template_reads_alike_as_files_and_as_a_workbook():
    trucks, flows, docks = KINDS["schedule"].templates()["schedule"].write(Path("shift"))
    (workbook,) = KINDS["schedule"].templates()["schedule"].write(Path("shift.xlsx"))
    assert cd.read(trucks, flows=flows, docks=docks) == cd.read(workbook)
    write_workbook(Path("other.xlsx"), {"Monday": [row.split(",") for row in QUEUE.splitlines()]})
    assert cd.read("other.xlsx", docks=1) == read(QUEUE)


@pytest.mark.parametrize("arrivals", [("23:30", "23:40"), ("2026-12-21 23:30", "2026-12-21 23:40")])
def test_a_plan_s_times_lie_on_the_day_that_suits_each_truck(arrivals):
    problem = read("truck,arrival,duration\nA,{},45\nB,{},50\n".format(*arrivals))
    result = cd.solve(problem)
    Path("today.csv").write_text("Trailer,Dock,Start\nB,1,0:15\nA,1,11:30 PM\n")
    for name in ("plan.csv", "plan.xlsx"):
        cd.write_plan(problem, result, name)
    assert {cd.read_plan(problem, name) for name in ("today.csv", "plan.csv", "plan.xlsx")} == {result.solution}
    resorted = read("truck,arrival,duration\nB,{1},50\nA,{0},45\n".format(*arrivals))
    assert cd.check(resorted, result).cost == 35


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,1,8:00\nB,1,9:00\n", "lacks the truck 'C'"),
        ("A,1,8:00\nB,1,\nC,,\n", "both a door and a start"),
        ("A,1,8:00\nA,1,9:00\n", "two rows"),
        ("A,1,8:00Z\nB,,\nC,,\n", "without a time zone"),
        ("A,1,800\nB,,\nC,,\n", r"start \(hhmm\)"),
    ],
)
def test_a_wrong_plan_is_named(rows, message):
    Path("plan.csv").write_text(f"truck,door,start\n{rows}")
    with pytest.raises(cd.InputError, match=message):
        cd.read_plan(read(QUEUE), "plan.csv")


YARD = "truck,arrival,{},terminal,length\nA,8:00,{},North,13.6\nB,8:00,{},south,7\nC,8:00,{},,18\n"
BAYS = 'dock,terminal,max_length\nX,north,14\nY,"South, North",7.5\nZ,South,\n'
both_problems = pytest.mark.parametrize(
    "trucks", [YARD.format("duration", *[30] * 3), YARD.format("departure", *["8:30"] * 3)], ids=["waiting", "windows"]
)


@both_problems
def test_a_dock_must_match_and_be_large_enough(trucks, cli):
    assert read(trucks, BAYS, match="terminal").allowed.tolist() == [[1, 1, 0], [0, 1, 1], [1, 1, 1]]
    assert read(trucks, BAYS, at_most={"Length": "Max Length"}, columns="type=none").allowed.tolist() == [
        [1, 0, 1],
        [1, 1, 1],
        [0, 0, 1],
    ]
    flags = "--docks", "docks.csv", "--match", "terminal", "--at-most", "length=max_length"
    code, _, err = cli("solve", "trucks.csv", *flags, "--out", "plan.csv")
    assert code == 0 and "not read" not in err
    assert [row[:3] for row in Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()[1:]] == [
        "A,X",
        "B,Y",
        "C,Z",
    ]
    problem = read(trucks, BAYS, match="terminal", at_most="length=max_length", buffer=5)
    cd.write(problem, "yard.json")
    assert cd.read("yard.json") == problem != cd.read("yard.json", buffer=0)


@both_problems
@pytest.mark.parametrize(
    ("docks", "options", "message"),
    [
        (3, {"match": "terminal"}, "needs a table with a row for each dock"),
        (BAYS, {"at_most": "length"}, "docks.csv.*no column 'length'; the nearest is 'max_length'"),
        (BAYS, {"at_most": "terminal"}, "is not a number"),
        ("dock,terminal\nX,T1\n", {"match": "terminal"}, "spell them as the docks do"),
    ],
)
def test_a_wrong_column_is_named(trucks, docks, options, message):
    with pytest.raises(cd.InputError, match=message):
        read(trucks, docks, **options)


@pytest.mark.parametrize("units", [("ft", "m"), ("t", "kg"), ("mm", "m")])
def test_sizes_in_different_units_are_refused(units):
    with pytest.raises(cd.InputError, match="different units"):
        read(
            f"truck,arrival,duration,size ({units[0]})\nA,8:00,30,5\n",
            f"dock,size ({units[1]})\nX,18\n",
            at_most="size",
        )


@pytest.mark.parametrize(
    ("own", "same", "other"), [("1,2", "1,2", "1,4"), ("Ames A/S", "AMES A/S.", "Bolt A/S"), ("1.0", "1", "10")]
)
def test_a_truck_s_cell_is_one_value(own, same, other):
    problem = read(
        f"truck;arrival;duration;key\nA;8:00;30;{own}\nB;8:00;30;odd\n",
        f"dock;key\nX;{same}\nY;{other}\nZ;\n",
        match="key",
    )
    assert problem.allowed.tolist() == [[1, 0, 1], [0, 0, 1]] and "no dock has 'odd'" in " ".join(problem.notes)


def test_a_buffer_keeps_trucks_with_time_windows_apart():
    trucks = "truck,arrival,departure\nA,8:00,9:00\nB,9:10,10:00\n"
    assert [cd.solve(read(trucks, buffer=minutes)).objective for minutes in (10, 10.1)] == [0, 1]
    assert "taken by A or its buffer" in cd.check(read(trucks, buffer=11), {"docks": [0, 0]}).violations[0]
    assert cd.read("Gen_12x4", buffer=5).buffer == 5
    with pytest.raises(cd.InputError, match="--buffer is for trucks with time windows"):
        cd.read("Gen_8x4S5", buffer=5)
