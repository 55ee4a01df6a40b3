"""Files as people really save them read like clean ones, or get a message that names the cell."""

import math
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import crossdock as cd

SHAPE = {"inbound_doors": 2, "outbound_doors": 2, "slack": 50}
LIST = "origin,destination,quantity\n007,Köln,1200\nNA,007,2.5\n007,Köln,3\nKöln,NA,40\n"
MATRIX = ",Köln,007,NA\n007,1203,0,0\nNA,0,2.5,0\nKöln,0,0,40\n"
FLOWS = [[1203, 0, 0], [0, 2.5, 0], [0, 0, 40]]
DOORS = "door,side,capacity,x,y\nA,inbound,1500,0,9\nB,inbound,,4,9\n1,outbound,1300,0,0\n2,outbound,50,-3.5,0\n"


@pytest.fixture
def save(tmp_path):
    def write(content, name="flows.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(content.encode(encoding))
        return tmp_path / name

    return write


def assert_clean(problem):
    assert (problem.inbound.truck_names, problem.outbound.truck_names) == (("007", "NA", "Köln"), ("Köln", "007", "NA"))
    assert problem.flows.tolist() == FLOWS


def european(text):
    return text.replace(",", ";").replace("2.5", "2,5")


FORMS = {
    "clean": str,
    "semicolons and decimal commas": european,
    "tabs": lambda text: text.replace(",", "\t"),
    "thousands by points": lambda text: european(text).replace("120", "1.20"),
    "thousands by commas": lambda text: text.replace("1200", '"1,200"').replace("1203", '"1,203"'),
    "thousands by spaces": lambda text: european(text).replace("120", "1\u202f20"),
    "thousands by apostrophes": lambda text: text.replace("120", "1'20"),
    "stray spaces": lambda text: text.replace(",", " ,\xa0").replace("\n", " \n"),
    "quotes and spaces": lambda text: text.replace("Köln", '"Köln" '),
    "empty rows and columns": lambda text: "\n,,,\n" + "".join(f",{line},,\n\n" for line in text.splitlines()),
    "empty cells": lambda text: text.replace(",0,0", ",,-"),
    "title rows": lambda text: "Shipments, week 3\nprinted 2026-03-01\n\n" + text,
    "title rows, semicolons": lambda text: "Shipments, week 3\nby us, today\n" + european(text),
    "a declared separator": lambda text: "sep=|\n" + text.replace(",", "|"),
    "letter case": lambda text: text.replace("origin,destination,quantity", "ORIGIN,Destination,Pallets (EUR)"),
    "decomposed accents": lambda text: text.replace("ö", "o\u0308", 1),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("text", [LIST, MATRIX], ids=["list", "matrix"])
def test_every_form_gives_the_same_flows(save, form, text):
    assert_clean(cd.read(save(FORMS[form](text)), **SHAPE))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_every_encoding_gives_the_same_names(save, encoding):
    problem = cd.read(save(LIST, encoding=encoding), **SHAPE)
    assert_clean(problem)
    assert any("--encoding" in note for note in problem.notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Plzeň,Děčín,České Budějovice,Třebíč", "cp1250"),
        ("München,Köln,Düsseldorf,Nürnberg", "cp1252"),
        ("Győr,Pécs,Hódmezővásárhely,Gödöllő", "cp1250"),
        ("東京,大阪,名古屋,福岡", "cp932"),
        ("Łódź,Kraków,Gdańsk,Poznań", "cp1250"),
        ("İstanbul,Eskişehir,Muğla,Şanlıurfa", "cp1254"),  # noqa: RUF001
        ("Москва,Казань,Новосибирск,Тверь", "cp1251"),
    ],
)
def test_other_code_pages(save, names, encoding):
    names = names.split(",")
    path = save("origin;destination;quantity\n{};{};12\n{};{};7\n".format(*names), encoding=encoding)
    problem = cd.read(path, **SHAPE)
    assert [*problem.inbound.truck_names, *problem.outbound.truck_names] == names[::2] + names[1::2]


def test_a_byte_that_the_given_encoding_lacks_has_its_line(tmp_path):
    (tmp_path / "flows.csv").write_bytes(LIST.encode() + b"K\xf6ln,a,1\n")
    with pytest.raises(cd.InputError, match="line 6 is not valid utf-8"):
        cd.read(tmp_path / "flows.csv", encoding="utf-8", **SHAPE)


@pytest.mark.parametrize(
    "text",
    [
        MATRIX + "Total,1203,2.5,40\n",
        ",Köln,007,NA,TOTAL\n007,1203,,,1203\nNA,,2.5,,2.5\nKöln,,,40,40\nGrand total,1203,2.5,40,1245.5\n",
        "from/to,Köln,007,NA\n007,1203,,,1203\nNA,,2.5,,2.5\nKöln,,,40,40\n,1203,2.5,40,\n",
        LIST + "Total,,1245.5\n",
        LIST + "007,Total,1203\nTotal,NA,40\nTotal,-,1245.5\n",
        LIST + "Total,,1245.6\n",
        LIST + "Total,1240,1245.5\n",
    ],
)
def test_totals_are_left_out_with_a_note(save, text):
    problem = cd.read(save(text), **SHAPE)
    assert_clean(problem)
    assert any("total" in note and "left out" in note for note in problem.notes)


def test_extra_columns_repeated_headers_and_footers_are_ignored_and_columns_can_be_mapped(save):
    head = "Nr,Werk,Filiale,Gewicht,Paletten\n"
    rows = [
        f"{number},{line.replace(',', ',', 1).rpartition(',')[0]},99,{line.rpartition(',')[2]}\n"
        for number, line in enumerate(LIST.splitlines()[1:])
    ]
    path = save(head + "".join(rows[:2]) + head + "".join(rows[2:]) + "exported today\n")
    assert_clean(cd.read(path, columns="origin=werk, destination=Filiale,Paletten=quantity", **SHAPE))
    with pytest.raises(cd.InputError, match="--columns origin=NAME"):
        cd.read(path, **SHAPE)


@pytest.mark.parametrize(("text", "values"), [("1,200", (1200, 1.2)), ("1.200", (1.2, 1200))])
def test_an_ambiguous_number_names_its_cell_and_the_flag_that_settles_it(save, text, values):
    path = save(f"origin;destination;quantity\na;b;7\na;c;{text}\n")
    with pytest.raises(cd.InputError, match=r"flows\.csv: cell C3 .*--decimal point.*--decimal comma"):
        cd.read(path, **SHAPE)
    assert tuple(cd.read(path, decimal=mark, **SHAPE).flows[0, 1] for mark in ("point", "comma")) == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("origin,destination,quantity\n", "no shipments"),
        (LIST + "a,b,many\n", "cell C6 .*'many' is not a number"),
        (LIST + "a,b,nan\n", "'nan' is not a number"),
        (LIST + "a,b,-4\n", "cell C6 .*-4 is negative"),
        (LIST + "a,,4\n", "cell B6 .*the destination is missing"),
        (LIST + "a,b,1,5\n", "row 6: has more cells than the header"),
        (LIST + 'a,b,"1,5"\n', "cell C6 .*decimal mark '.', as in '2.5' in row 3"),
        (LIST + 'a,"b,4\nc,d,5\n', "row 6: a quote is not closed"),
        (LIST.replace("quantity", "quantity,note") + "a,b,1,200,\n", "row 6: has more cells than the header"),
        (LIST + "Total,,999\n", "999 .* is named like a total, but is no sum"),
        (LIST + "a\x1b[31m,b,1\n", "control character"),
        (LIST.replace("quantity", "pallets,weight"), "'pallets' and 'weight' could each be the quantity"),
        (LIST.replace("quantity", "n"), "no column for quantity .*--columns quantity=NAME"),
        (MATRIX + "Total,1203,2.5,41\n", "the row 'Total' is named like a total"),
        (MATRIX + "NA,1,1,1\n", "cell A5 .*'NA' appears twice"),
    ],
)
def test_bad_flows_are_refused_with_their_place(save, text, message):
    with pytest.raises(cd.InputError, match=rf"flows\.csv: .*{message}"):
        cd.read(save(text), **SHAPE)


def test_dataframes_in_both_layouts():
    rows = [line.split(",") for line in LIST.splitlines()]
    shipments = pd.DataFrame(rows[1:], columns=rows[0]).astype({"quantity": float})
    assert_clean(cd.read(shipments, **SHAPE))
    assert_clean(cd.read(shipments.set_index(["origin", "destination"]), **SHAPE))
    matrix = pd.DataFrame(FLOWS, index=["007", "NA", "Köln"], columns=["Köln", "007", "NA"]).replace(0, np.nan)
    assert_clean(cd.read(matrix, **SHAPE))
    assert cd.read(pd.DataFrame(FLOWS), **SHAPE).flows.tolist() == FLOWS
    numbered = pd.DataFrame([[5, 2], [1, 7]], index=[101, 102], columns=["York", "Hull"])
    for frame in (numbered, numbered.reset_index(names="Unnamed: 0")):
        problem = cd.read(frame, layout="matrix", **SHAPE)
        assert (problem.inbound.truck_names, problem.flows.tolist()) == (("101", "102"), [[5, 2], [1, 7]])


@pytest.mark.parametrize(
    ("text", "flows", "note"),
    [
        (",x,y\na,1,2\nExported today\n", [[1, 2], [0, 0]], "'Exported today' has no values"),
        (",x,y\na,3.33,1\nb,3.33,1\nc,3.33,1\nTotal,10.00,3\n", [[3.33, 1]] * 3, "holds totals"),
    ],
)
def test_whatever_had_to_be_assumed_is_said(save, text, flows, note):
    problem = cd.read(save(text), **SHAPE)
    assert problem.flows.tolist() == flows and any(note in text for text in problem.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Load #,from,to,Plts,Weight\n48213,a,b,4,900\n", "'Plts' and 'Weight' could each be the quantity"),
        ("from,Customer,Dest Terminal,qty\na,b,c,4\n", "'Dest Terminal' and 'Customer' could each be"),
        ("from,to,qty\na,b,1.200\nc,b,800\nc,d,2.500\n", "1.2 with --decimal point and 1200 with --decimal comma"),
        ('from,to,qty,note\na,b,1,"\na,c,2,"\n', "a quote joins the rows 2 to 3"),
        ('from,to,qty\na,"x,30\nb,x,20\nb,y 40",6\nc,y,5\n', "a quote joins the rows 2 to 4"),
        (",x,y\na,1,2\nTotal,7,7\nb,3,4\n", "--totals keep"),
    ],
)
def test_what_could_be_read_in_two_ways_stops_the_run(save, text, message):
    with pytest.raises(cd.InputError, match=message):
        cd.read(save(text), **SHAPE)


def test_an_address_of_several_lines_is_one_cell(save):
    assert cd.read(save('from,to,qty,address\na,b,1,"12 High St,\nLeeds, LS1"\na,c,2,\n'), **SHAPE).total_flow == 3


def test_a_matrix_of_all_doors_does_not_say_which_are_inbound(save):
    with pytest.raises(cd.InputError, match="give --doors"):
        cd.read(save(LIST), distances=save(",A,B\nA,0,4\nB,4,0\n", "far.csv"), slack=50)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_one_workbook_holds_all_the_tables(tmp_path, save):
    flows = [
        ["Week 3"],
        [],
        ["Origin", "Destination", "Pallets"],
        [7, "Köln", 1203],
        ["NA", "007", 2.5],
        ["Köln", "NA", "40"],
    ]
    doors = [line.split(",") for line in DOORS.splitlines()]
    book = workbook(
        tmp_path / "dock.xlsx", Flows=flows, DOORS=doors, rules=[["truck", "door", "rule"], ["NA", 2, "Fixed"]]
    )
    book["Flows"]["A4"].number_format = "000"
    book.save(tmp_path / "dock.xlsx")
    problem = cd.read(tmp_path / "dock.xlsx")
    assert_clean(problem)
    assert problem == cd.read(
        save(LIST), doors=save(DOORS, "d.csv"), rules=save("truck,door,rule\nNA,2,fixed", "r.csv")
    )
    assert problem.rules == (cd.DoorRule("outbound", 2, 1, "fixed"),)


@pytest.mark.parametrize(("cell", "message"), [("=1+1", "never calculated"), ("#REF!", "holds the error #REF!")])
def test_a_cell_without_a_value_is_no_empty_cell(tmp_path, cell, message):
    workbook(tmp_path / "dock.xlsx", flows=[[None, "a", "b"], ["c", 1, cell]])
    with pytest.raises(cd.InputError, match=f"sheet flows: cell C2 .*{message}"):
        cd.read(tmp_path / "dock.xlsx", **SHAPE)


def test_a_calculated_formula_gives_its_result(tmp_path):
    workbook(tmp_path / "raw.xlsx", flows=[[None, "a", "b"], ["c", 1, "=1+1"]])
    with zipfile.ZipFile(tmp_path / "raw.xlsx") as raw, zipfile.ZipFile(tmp_path / "dock.xlsx", "w") as saved:
        for name in raw.namelist():
            saved.writestr(name, raw.read(name).replace(b"<v></v>", b"<v>2</v>").replace(b"<v />", b"<v>2</v>"))
    assert cd.read(tmp_path / "dock.xlsx", **SHAPE).flows.tolist() == [[1, 2]]


def test_input_past_the_limits_is_refused(tmp_path, save, monkeypatch):
    with zipfile.ZipFile(tmp_path / "huge.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "x")
        archive.filelist[0].file_size = 3 * 2**30
    with pytest.raises(cd.InputError, match="unpacks to 3,072 MB"):
        cd.read(tmp_path / "huge.xlsx")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**30)
    with pytest.raises(cd.InputError, match="larger than the limit"):
        cd.read(tmp_path / "huge.csv")
    with pytest.raises(cd.InputError, match="more than 5,000 origins"):
        cd.read(save("from,to,qty\n" + "".join(f"{number},a,1\n" for number in range(5001))), **SHAPE)
    with pytest.raises(cd.InputError, match=r"is no workbook: if it is text, rename it to end in \.csv"):
        cd.read(save("text", "fake.xlsx"))


def test_doors_give_capacities_and_rectilinear_distances(save):
    problem = cd.read(save(LIST), doors=save(DOORS.replace("inbound", " In").upper(), "doors.csv"))
    assert problem.distances.tolist() == [[9, 12.5], [13, 16.5]]
    assert (problem.inbound_capacity.tolist(), problem.outbound.door_names) == ([1500, math.inf], ("1", "2"))


@pytest.mark.parametrize(
    "text",
    [
        "from,to,distance\nA,1,5\nA,2,6\n1,B,7\nB,2,8\n",
        ",1,2\nA,5,6\nB,7,8\n",
        ",B,A\n2,8,6\n1,7,5\n",
        ",A,B,1,2\nA,,1,5,6\nB,1,,7,8\n1,5,7,,1\n2,6,8,1,\n",
    ],
)
def test_distances_as_a_list_or_any_matrix(save, text):
    problem = cd.read(save(LIST), doors=save(DOORS, "doors.csv"), distances=save(text, "far.csv"))
    assert problem.distances.tolist() == [[5, 6], [7, 8]]


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("doors", DOORS + "A,in,1,1,1\n", "cell A6 .*'A' appears twice"),
        ("doors", DOORS + "C,sideways,1,1,1\n", "'sideways' is none of inbound, outbound"),
        ("doors", DOORS + "C,in,1,,1\n", "cell D6 .*needs x and y"),
        ("distances", ",1,2\nA,5,6\nB,7,\n", "no distance from door 'B' to door '2'"),
        ("distances", ",1,2\nA,5,6\nBB,7,8\n", "no door 'BB'; the nearest is 'B'"),
        ("rules", "truck,door,rule\nKoln,A,fixed\n", "row 2: there is no truck 'Koln'; the nearest is 'Köln'"),
        ("rules", "truck,door,rule\n7,A,fixed\n", "the nearest is '007'"),
        ("rules", "truck,door,rule,side\nNA,a,fixed,in\n", "no inbound door 'a'; the nearest is 'A'"),
        ("rules", "truck,door,rule\nNA,A,maybe\n", "'maybe' is none of fixed, allowed, forbidden"),
    ],
)
def test_bad_doors_distances_and_rules_are_refused(save, table, text, message):
    with pytest.raises(cd.InputError, match=rf"{table}\.csv: .*{message}"):
        cd.read(save(LIST), **{"doors": save(DOORS, "good.csv"), table: save(text, f"{table}.csv")})


def test_a_name_on_both_sides_needs_its_side_only_where_the_door_leaves_it_open(save):
    doors = save(DOORS.replace("\nA,", "\n1,"), "doors.csv")
    assert cd.read(save(LIST), doors=doors, rules=save("truck,door,rule\nNA,B,fixed", "r.csv")).inbound.rules
    with pytest.raises(cd.InputError, match="on both sides: add a column side"):
        cd.read(save(LIST), doors=doors, rules=save("truck,door,rule\nNA,1,fixed", "r.csv"))


def test_a_dock_with_names_and_rules_survives_json_and_is_not_squeezed_into_text(save, tmp_path):
    problem = cd.read(
        save(LIST), shape="L", max_trucks=2, rules=save("truck,door,rule\nNA,IN1,fixed", "r.csv"), **SHAPE
    )
    cd.write(problem, tmp_path / "dock.json")
    again = cd.read(tmp_path / "dock.json")
    assert_clean(again)
    assert (again, again.floor, again.rules) == (problem, problem.floor, problem.rules)
    with pytest.raises(cd.InputError, match="no place for names"):
        cd.write(problem, tmp_path / "dock.txt")
