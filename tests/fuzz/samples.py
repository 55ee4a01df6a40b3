"""Sound files of every kind that we read, and for each the call that reads it."""

import shutil
from datetime import date
from pathlib import Path

import crossdock as cd
from crossdock.experiments.reports import write_report
from crossdock.experiments.runner import Experiment
from crossdock.io.instances import as_json
from crossdock.kind import KINDS
from tests.io.workbooks import ERROR, Code, Tall, with_shared_texts, write

STORED = Path(__file__).parent.parent / "compatibility/v1"
TABLES = {
    "matrix.csv": "Week 51\n;York;Hull;Total\nLeeds;1,5;2;3,5\nDerby;;1.200,5;1.200,5\nTotal;1,5;1.202,5;1.204\n",
    "figures.csv": "to,York,Hull,Mean,Share,Notes\nLeeds,1,2,1.5,25%,ok\nDerby,5,4,4.5,75%,\nEly,0,0,0,0%,\nMax,5,4\n",
    "bare.csv": "53001,410,5\n53002,420,3\n53003,410,0\n",
    "american.csv": "truck,in,out\nLeeds,11/3/26 11:40 PM,11/4/26 0:30\nYork,11/4/26 0:05,11/4/26 1:00\n",
    "pairs.csv": "inbound,outbound,distance\nA,X,8\nA,Y,9\nB,X,9\nB,Y,8\n",
    "square.csv": ",X,Y\nA,8,9\nB,9,8\n",
    "dated.csv": "truck,arrival,departure\nLeeds,21/12/2026 11:40 PM,22/12/2026 0:30\nYork,2026-12-22T00:05,46378.5035",
    "zoned.csv": "truck,eta,etd\nLeeds,2026-12-21T23:40Z,2026-12-22 1:30+01:00\nYork,2026-12-22 0:05Z,2026-12-22 1:05Z",
    "days.csv": "truck,date,in,date out,out\nLeeds,21.12.2026,23:40,22.12.2026,0:30\nYork,46378,0:05,46378,1:00\n",
    "minutes.csv": "truck,arrival (min),departure (min)\nLeeds,0,50\nYork,20.5,70\n",
    "pallets.csv": ",Leeds,York\nLeeds,,4\nYork,2,\n",
    "places.csv": "dock,x,y\nD1,0,0\nD2,-10,5\n",
    "either.csv": "door,side,x,y,capacity\nA,either,0,0,1300\nB,both,1,0,1000\nC,strip,2,0,\nD,stack,3,0,900\n",
    "freight.csv": "truck,door,origin,quantity\nLeeds,C\nDerby,C\nYork,A\nHull,B,Leeds,2\nHull,D,Derby,900\n",
    "rows.txt": "3\n1 1 1\n0 2 5\n2 0 1\n5 1 0\n",
    "times.csv": ",D1,D2\nD1,0,2\nD2,3,0\n",
    "export.csv": "Ship Date,IB Trailer,Dest Terminal,Plts\n,,,pallets\n11/02/2026,A,X,7\n11/13/2026 8:00,B,Y,5\n",
    "moves.csv": "time,origin,destination\n8:00,A,X\n8:01,A,X\n8:02,B,Y\nTotal,,\n",
    "grouped.csv": "Origin,Destination,Sum of Pallets\nA,X,5\n,Y,3\nA Total,,8\nB,Y,4\nB Total,,4\nGrand Total,,12\n",
    "pivot.csv": "Sum of Pallets,Column Labels\n,East,,Grand Total\nRow Labels,X,Y\nA,5,3,8\nB,,4,4\nTotal,5,7,12\n",
    "summed.csv": "Door #,Type,x,y,capacity\n,,ft,ft,-\n1,Strip,0,9,2000\n2,Stack,4,0,2000\nTotal,,4,9,4000\n",
    "military.csv": "truck,arrival,departure\nLeeds,0800,0930\nYork,900,1500\nTotal,,\n",
    "money.csv": "from,to,time,cost\n,,s,$/h\nD1,D2,120,$1.50\nD2,D1,90,$ -\nTotal,,210,$1.50\n",
    "appointments.csv": "truck,arrival,departure,type,penalty\nLeeds,8:00,9:00,reefer,5\nYork,8:30,9:30,,\n",
    "bays.csv": 'dock,type\nD1,"reefer, dry"\nD2,\n',
    "bookings.csv": "truck,dock,rule\nLeeds,D1,fixed\nYork,D2,forbidden\n",
    "board.csv": 'Door,Origin,Destination\nA1,"Leeds, LUTON",\nA2,,\nB1,,York\nB2,,York\nB3,,Reno\n,Total,3\n',
    "queue.csv": "truck,date,eta,duration,due,zone,length\nA,46378,23:40,0:45,0:50,N,13.6\nB,46379,0:05,1 h,,,7\n",
    "gates.csv": "dock,side,zone,max_length\nD1,both,N,18\nD2,,S,\n",
    "remarks.csv": "dock,comment\nD1,north wall\nD2,new leveller\n",
}
SHEETS = {
    "Notes": [["Week 12"]],
    "Export": [
        ["date", "from", "to", "pallets", "remark"],
        [date(2026, 11, 2), Tall("Leeds", 2), Code(7), 5, ERROR],
        [date(2026, 11, 13), None, "York", 2.5],
    ],
    "Layout": [["door", "side", "x", "y"], ["A", "in", 0, 9], ["B", "out", 4, 0]],
}
WORKBOOKS = ("kept.xlsx", "shared.xlsx", "kept.xls", "kept.ods")


def write_samples(folder):
    shutil.copytree(STORED, folder, dirs_exist_ok=True)
    shutil.copytree(STORED.with_name("v2"), folder / "v2", dirs_exist_ok=True)
    shutil.copytree(STORED.with_name("v3"), folder / "v3", dirs_exist_ok=True)
    for kind in ("doors", "trucks", "schedule"):
        KINDS[kind].templates()[kind].write(folder / kind)
        KINDS[kind].templates()[kind].write(folder / f"{kind}.xlsx")
    for name, text in TABLES.items():
        (folder / name).write_text(text)
    for name in WORKBOOKS:
        write(folder / name, SHEETS)
    with_shared_texts(folder / "shared.xlsx")
    flexible = cd.read(folder / "matrix.csv", doors=folder / "either.csv", split=True)
    for kind, problem in (("flexible", flexible), ("rows", cd.read(folder / "pallets.csv", rows=1))):
        cd.write(problem, folder / f"{kind}.json")
        result = cd.solve(problem, "search", iterations=20)
        for name in (f"{kind}.result.json", f"{kind}.plan.csv"):
            cd.write_plan(problem, result, folder / name)


def readers(folder):
    """By the file that is to be damaged."""

    def problem(name, **options):
        tables = {key: folder / value for key, value in options.items() if isinstance(value, str)}
        return lambda: as_json(cd.read(folder / name, **options | tables))

    def plan(instance, name):
        return lambda: cd.check(cd.read(folder / instance), folder / name)

    def result(kind):
        def read():
            str(cd.read_result(folder / f"{kind}.result.json"))
            plan(f"{kind}.json", f"{kind}.result.json")()

        return read

    dock = problem("doors/flows.csv", doors="doors/doors.csv", rules="doors/rules.csv")
    shift = problem("trucks/trucks.csv", flows="trucks/flows.csv", docks="trucks/docks.csv")
    yard = problem("appointments.csv", docks="bays.csv", rules="bookings.csv")
    waiting = problem("schedule/trucks.csv", flows="schedule/flows.csv", docks="schedule/docks.csv")
    queue = problem("queue.csv", docks="gates.csv", match=["zone"], at_most=["length=max_length"])
    two_trucks = {"flows": "pallets.csv", "docks": "times.csv", "penalty": 5}
    files = ["doors.txt", "trucks.cd", "trucks.cf", "doors.json", "trucks.json", "routing.json"]
    files += ["flexible.json", "rows.json"]
    with_tables = ("doors", "trucks", "flexible", "rows")
    return {
        **{name: problem(name) for name in [*files, "doors.xlsx", "trucks.xlsx"]},
        **{f"doors/{name}.csv": dock for name in ("flows", "doors", "rules")},
        **{f"trucks/{name}.csv": shift for name in ("trucks", "flows", "docks")},
        "matrix.csv": problem("matrix.csv", inbound_doors=2, outbound_doors=2, slack=50),
        "figures.csv": problem("figures.csv", inbound_doors=2, outbound_doors=2, max_trucks=1),
        "bare.csv": problem("bare.csv", inbound_doors=2, outbound_doors=2, max_trucks=1, layout={"flows": "list"}),
        "american.csv": problem("american.csv", **two_trucks),
        **{name: problem("matrix.csv", distances=name, slack=50) for name in ("pairs.csv", "square.csv")},
        **{name: problem(name, **two_trucks) for name in ("dated.csv", "days.csv", "zoned.csv", "minutes.csv")},
        **dict.fromkeys(["pallets.csv", "times.csv"], problem("minutes.csv", **two_trucks)),
        "places.csv": problem("minutes.csv", **two_trucks | {"docks": "places.csv", "speed": 2}),
        **{f"{kind}.plan.csv": plan(f"{kind}.json", f"{kind}.plan.csv") for kind in with_tables},
        "freight.csv": plan("flexible.json", "freight.csv"),
        "either.csv": problem("matrix.csv", doors="either.csv", split=True),
        **{name: problem(name, since=date(2026, 11, 1)) for name in WORKBOOKS},
        "export.csv": problem("export.csv", doors="summed.csv", until=date(2026, 11, 30)),
        "moves.csv": problem("moves.csv", doors="summed.csv", columns={"quantity": 1}),
        **{name: problem(name, doors="summed.csv") for name in ("grouped.csv", "pivot.csv")},
        "summed.csv": problem("matrix.csv", doors="summed.csv"),
        "military.csv": problem("military.csv", **two_trucks),
        **{name: problem("minutes.csv", **two_trucks | {"docks": name}) for name in ("money.csv", "remarks.csv")},
        **dict.fromkeys(["appointments.csv", "bays.csv", "bookings.csv"], yard),
        "board.csv": plan("doors.xlsx", "board.csv"),
        "v2/trucks.json": problem("v2/trucks.json"),
        "v2/trucks.plan.csv": plan("v2/trucks.json", "v2/trucks.plan.csv"),
        **{f"v2/{kind}.result.json": result(f"v2/{kind}") for kind in ("trucks", "replanning")},
        **{f"v3/{name}": problem(f"v3/{name}") for name in ("schedule.json", "schedule.txt", "trucks.json")},
        "v3/schedule.plan.csv": plan("v3/schedule.json", "v3/schedule.plan.csv"),
        "v3/schedule.result.json": result("v3/schedule"),
        **{f"schedule/{name}.csv": waiting for name in ("trucks", "flows", "docks")},
        **dict.fromkeys(["queue.csv", "gates.csv"], queue),
        "rows.txt": problem("rows.txt", rows=2),
        **{f"{kind}.result.json": result(kind) for kind in (*with_tables, "routing")},
        "config.toml": lambda: Experiment.prepare(folder / "config.toml", out=folder / "unused").pending(),
        "experiment/runs.jsonl": lambda: write_report(folder / "experiment"),
        "experiment/experiment.json": lambda: write_report(folder / "experiment"),
    }
