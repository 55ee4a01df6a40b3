"""Rows of totals and units, currencies, times without a colon, and other things that working files have."""

import json
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.problems.units import Units
from tests.io.tables import dock, names, offered, one_truck_a_door, refusal, save, shift

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

LIST = "origin,destination,quantity/A,X,7/A,Y,2/B,Y,5"
HEADINGS = "door,side,capacity,x,y,max_trucks"
DOORS = "/I1,inbound,12,0,20.5,2/I2,inbound,42,12.5,20.5,2/O1,outbound,42,0,0,3"
TRANSFERS = "from,to,minutes,cost/D1,D2,2,1/D1,D3,5,1/D2,D3,3,2"


def with_doors(text, flows=LIST, **options):
    return cd.read(save("flows.csv", flows), doors=save("doors.csv", text), **options)


@pytest.mark.parametrize(
    "text",
    [
        HEADINGS + DOORS + "/Total,,96,12.5,41.0,7",
        HEADINGS + DOORS + "/Total doors:,-,96/Average,,32",
        HEADINGS + DOORS + "/,Total,96",
        HEADINGS + "/,,-,-,-,-" + DOORS,
        HEADINGS + "/name,in\\/out,(pallets),[m],[m],#" + DOORS,
    ],
)
def test_doors_with_totals_or_units(text):
    problem = with_doors(text)
    assert problem == with_doors(HEADINGS + DOORS) and problem.inbound.door_names == ("I1", "I2")
    assert "doors.csv: row" in problem.notes[1]


def test_a_total_is_never_read_as_a_door():
    assert "'Total' is named like a total" in refusal(with_doors, HEADINGS + DOORS + "/Total,outbound,42,0,0,3")
    without_it = with_doors("door,x,y/A,0,0/B,4,2/Total,4,2", either=True, totals="skip")
    assert without_it.dock.inbound.door_names == ("A", "B")


def test_totals_and_units_in_the_other_tables():
    assert dock(LIST.replace("/", "/,,pallets/", 1)) == dock(LIST)
    far = save("far.csv", "from,to,distance/,,ft/I,O,8/Total,,8")
    assert dock(LIST, distances=far).distances.tolist() == [[8]]
    rules = save("rules.csv", "truck,door,rule/A,IN1,fixed/Total,,")
    assert len(dock(LIST, rules=rules).rules) == 1
    plan = save("plan.csv", "truck,door/A,IN1/B,IN2/X,OUT1/Y,OUT2/Total,")
    assert cd.read_plan(dock(LIST), plan) == cd.DoorPlan([0, 1], [0, 1])
    assert shift(docks=TRANSFERS + "/Total,,10,4") == shift(docks=TRANSFERS)
    assert shift(flows="from,to,pallets/,,plts/1,2,5/Total,-,5/Average,,5") == shift()


def test_a_row_of_units_holds_for_the_values():
    problem = shift(
        "truck,arrival,departure/,h,h/1,0.5,1/2,1,1.5/Total,,", docks="from,to,time,cost/,,s,$\\/h/D1,D2,180,120"
    )
    assert problem.windows.tolist() == [[30, 60], [60, 90]]
    assert (problem.transfer_times[0, 1], problem.transfer_costs[0, 1]) == (3, 2)


def test_names_that_look_like_units_or_totals_stay():
    assert shift(docks="dock/H/M/S").docks == ("H", "M", "S")
    problem = shift("truck,arrival,departure/1,8:00,9:00/2,9:00,9:30/Total,9:00,9:30", totals="keep")
    assert cd.read_plan(problem, save("plan.csv", "truck,dock/1,D1/2,D2/Total,")).docks == (0, 1, None)


@pytest.mark.parametrize("form", ["${}", "$ {}.00", '"{},00 €"', "£{}", "EUR {}", "{}USD", "US${}"])
def test_a_currency_is_dropped(form):
    text = "from,to,minutes,cost/D1,D2,2,{}/D1,D3,5,{}/D2,D3,3,{}".format(*map(form.format, (1, 1, 2)))
    assert shift(docks=text) == shift(docks=TRANSFERS)


def test_currencies_are_neither_mixed_nor_negative():
    flows = 'from,to,pallets,penalty/1,2,5,"$1,200.50"/2,3,1,$ -/1,3,1,'
    assert shift(flows=flows).flows[:, 3].tolist() == [1200.5, 0, 10]
    assert "'€2' is in another currency than $" in refusal(shift, docks="from,to,minutes,cost/A,B,1,$1/B,A,1,€2")
    assert "-$1 is negative" in refusal(shift, docks="from,to,minutes,cost/A,B,1,-$1")
    assert "'1$2' is not a number" in refusal(shift, docks="from,to,minutes,cost/A,B,1,1$2")


def windows(texts, headings="arrival,departure", **options):
    return shift(f"truck,{headings}/" + "1,{},{}/2,{},{}".format(*texts.split(",")), **options).windows.ravel().tolist()


@pytest.mark.parametrize(
    "times",
    [
        "0805,0930,1400,1500",
        "8:5,9:30,14:0,15:0:0",
        "0805h,0930 hrs,1400h,1500h",
        "0805,9:30,1400,15:00",
        "2026-12-21 0805,2026-12-21 0930,2026-12-21 1400,2026-12-21 1500",
    ],
)
def test_times_without_a_colon_or_leading_zeros(times):
    assert windows(times) == [485, 570, 840, 900]


def test_numbers_that_may_be_minutes_are_asked_about():
    for times in ("600,720,840,900", "0,50,20,110", "805,930,1400,1500", "0.5,1,1,1.5", "28800,32400,30000,36000"):
        assert "--times minutes" in refusal(windows, times)
    assert windows("600,720,840,900", "arrival (hhmm),departure (hhmm)") == [360, 440, 520, 540]
    assert windows("0805,0930,1400,1500", "arrival (min),departure (min)") == [805, 930, 1400, 1500]
    assert windows("0805,0930,1400,1500", "arrival (hrs),departure (hrs)") == [485, 570, 840, 900]
    assert windows("805,930,1400,1500", times="hhmm") == [485, 570, 840, 900]
    assert windows("0.5,1,1,1.5", times="hours") == [30, 60, 60, 90]
    assert windows("0.25,0.5,0.5,0.75", times="excel") == [360, 720, 720, 1080]
    assert windows("2330,0020,0010,0100") == [1410, 1460, 1450, 1500]


def test_times_before_zero_and_a_minute_of_60():
    assert windows("-20,40,-5,60", "arrival (min),departure (min)") == [1420, 1480, 1435, 1500]
    assert windows("10:07,10:60,10:60,11:40") == [607, 660, 660, 700]
    trucks = CF.replace("8:05 9:00|8:10 9:10|8:20 9:20", "10:7 10:60|10:20 11:10|10:60 11:40")
    assert cd.solve(pair(trucks=trucks), "compact").objective == 12


CD = "//docks|2|//storage|50|//minutes|0 2|2 0|//costs a minute|0 3|3 0|//names|d 1|d 2"
CF = "//trucks|3|//windows|8:05 9:00|8:10 9:10|8:20 9:20|//names|t 1|t 2|t 3|//flows|0 1 6 10|1 2 2 10"


def pair(docks=CD, trucks=CF):
    Path("a.cd").write_text(docks.replace("|", "\n"))
    Path("a.cf").write_text(trucks.replace("|", "\n"))
    return cd.read("a.cd")


def test_the_benchmarks_text_with_headings_that_lack_their_slashes():
    problem = pair(CD.replace("//costs", "costs"), CF.replace("//names", "names"))
    assert cd.solve(problem, "compact").objective == 26
    assert problem.notes == (
        "a.cd: line 8: 'costs a minute' was read as a comment",
        "a.cf: line 7: 'names' was read as a comment",
    )
    assert pair(CD.replace("//", ""), CF.replace("//", "")) == problem
    worded = CF.replace("t 1|t 2|t 3", "red|green|blue")
    assert pair(trucks=worded) == pair(trucks=worded.replace("//", "")) == problem
    assert "line 12: 'x'" in refusal(pair, trucks=worded.replace("0 1 6 10", "0 1 x 10"))


@pytest.mark.parametrize(
    "times", ["8:5 9:0|8:10 9:10|8:20 9:20", "0805 0900|0810 0910|0820 0920", "805 900|810 910|820 920"]
)
def test_the_benchmarks_text_with_short_times(times):
    assert pair(trucks=CF.replace("8:05 9:00|8:10 9:10|8:20 9:20", times)) == pair()


@pytest.mark.parametrize(
    "text", ["inbound,outbound,distance/I1,O1,3/I1,O2,6/I1,O3,9/I2,O1,5/I2,O2,4/I2,O3,7", ",O1,O2,O3/I1,3,6,9/I2,5,4,7"]
)
def test_distances_to_a_door_that_is_not_in_use(text):
    doors = "door,side/I1,inbound/I2,inbound/O1,outbound/O2,outbound"
    problem = with_doors(doors, distances=save("far.csv", text), max_trucks=1)
    assert cd.solve(problem, "M20").objective == 53 and problem.notes[1].endswith("were left out: 'O3'")


@pytest.mark.parametrize("docks", ["dock,comment/D1,north wall/D2,new leveller", "Zone,Dock No,Width/N,D1,3/S,D2,4"])
def test_a_list_of_docks_with_other_columns(docks):
    trucks = "truck,arrival,departure/T1,8:05,9:00/T2,8:10,9:10/T3,8:20,9:20"
    problem = shift(trucks, "from,to,pallets/T1,T2,6/T2,T3,2", docks)
    assert (problem.docks, cd.solve(problem, "compact").objective) == (("D1", "D2"), 20)
    assert "these columns were not read" in " ".join(problem.notes)


@pytest.mark.parametrize(
    "docks", ["dock,Ost,Nord/D1,0,0/D2,4,0", "dock,nach,Dauer/D1,D2,3/D2,D1,4", "dock,x/D1,0/D2,4"]
)
def test_positions_and_transfers_under_unknown_headings_are_not_dropped(docks):
    assert "docks.csv" in refusal(shift, docks=docks)


def test_a_column_of_remarks_beside_a_matrix_is_left_out():
    problem = dock(",Bristol,York,Remarks/Leeds,1400.5,6,checked/Derby,0,9,checked")
    assert names(problem) == ("Leeds Derby", "Bristol York") and "'Remarks'" in problem.notes[1]


@pytest.mark.parametrize("text", ["", "truck,door,rule"])
def test_a_table_without_rules_gets_a_note(text):
    assert "rules.csv: there are no rules in it" in dock(LIST, rules=save("rules.csv", text)).notes


@pytest.mark.parametrize("other", ["Leeds.", "LEEDS", "Le eds"])
def test_names_that_look_alike_are_asked_about(cli, other):
    command = ["solve", save("list.csv", f"from,to,qty/Leeds,York,6/{other},York,4"), *one_truck_a_door(2)]
    assert offered(cli(*command)[2], "names") == ["merge", "exact"]
    assert "1 origin by 1 destination" in cli(*command, "--names", "merge", "--method", "M20")[2]
    assert dock(Path("list.csv"), names="exact").flows.tolist() == [[6], [4]]
    assert cd.read(save("ring.csv", f"from,to,qty/Leeds,York,6/York,{other},4"), rows=1, names="merge").shape[0] == 2


def test_numbers_in_names_keep_them_apart():
    assert names(dock("from,to,qty/1-11,007,6/11-1,7,4")) == ("1-11 11-1", "007 7")


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("handling", ["n/a", 1.5], "handling[0] must be a number, not 'n/a'"),
        ("supply", [[1, None]], "supply[0][1] must be a number, not None"),
        ("truck_cost", "high", "truck_cost must be a number, not 'high'"),
    ],
)
def test_a_value_in_json_that_is_no_number_is_named(key, value, message):
    stored = Path(__file__).parent.parent / "compatibility/v1/routing.json"
    Path("routes.json").write_text(json.dumps(json.loads(stored.read_text()) | {key: value}))
    assert refusal(cd.read, "routes.json") == f"routes.json: {message}"


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Pallets", "pallet"),
        ("No. of Plts", "pallet"),
        ("Pallets (EUR)", "pallet"),
        ("Weight (lbs)", "pound"),
        ("pallet_weight_kg", "kilogram"),
        ("Volume (m3)", "cubic metre"),
        ("quantity/,,cartons", "carton"),
        ("Pallet Weight", ""),
        ("quantity", ""),
    ],
)
def test_the_unit_of_the_flows(heading, unit):
    flows = LIST.replace("quantity", heading)
    assert dock(flows).units == cd.read("flows.csv", rows=2).units == Units(unit, "")


def test_the_unit_of_the_distances_is_that_of_their_table():
    feet = "door,side,X (ft),Y (ft)/I,in,0,0/O,out,0,9"
    assert with_doors(feet, split=True).units.distance == "foot"
    assert with_doors("door,side,x,y/,,m,m/I,in,0,0/O,out,0,9").units.distance == "metre"
    for text, unit in {"from,to,time (s)/I,O,5": "second", "from,to,dist/I,O,5": "", "door (m),O/I,5": "metre"}.items():
        assert with_doors(feet, distances=save("far.csv", text)).units.distance == unit
    assert "x and y must have the same unit" in refusal(with_doors, feet.replace("Y (ft)", "Y (m)"))


def test_capacities_in_another_unit_than_the_flows_are_refused():
    doors = "door,side,x,y,capacity (lbs)/I,in,0,0,50/O,out,0,9,50"
    assert len(with_doors(doors, LIST.replace("quantity", "lbs")).notes) == 1
    flows = LIST.replace("quantity", "Weight (kg)")
    message = refusal(with_doors, doors, flows)
    assert "its unit is the kilogram, and that of the doors' capacities is the pound" in message
    assert with_doors(doors, flows, columns=offered(message, "columns")[0], capacity=99).inbound_capacity == [99]
    assert with_doors(doors.replace("lbs", "skids"), LIST.replace("quantity", "pallets")).inbound_capacity == [50]


def test_a_column_of_units_must_agree():
    flows = "origin,destination,qty,UOM/A,X,7,PLT/A,Y,2,pallets/B,Y,50,CTN"
    assert "cannot be added up" in refusal(dock, flows)
    problem = dock(flows, where="UOM!=CTN")
    assert (problem.total_flow, problem.units.quantity) == (9, "pallet")


def test_the_units_of_a_shifts_docks_hold_or_are_refused():
    assert shift(docks="seconds,D1,D2/D1,0,180/D2,180,0").transfer_times[0, 1] == 3
    assert "about lengths" in refusal(shift, docks="metres,D1,D2/D1,0,180/D2,180,0")
    assert "about lengths" in refusal(shift, docks="from,to,time (m)/D1,D2,180")
    assert "same unit" in refusal(shift, docks="dock,x (m),y (ft)/D1,0,0/D2,4,0", speed=1)
    docks = "from,to,time (days)/D1,D2,3"
    (flag,) = offered(refusal(shift, docks=docks), "columns")
    assert shift(docks=docks, columns=flag).transfer_times[0, 1] == 3
