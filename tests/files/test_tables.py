"""Nodes, members, sections, loads and axis points from CSV and xlsx."""

import datetime

import openpyxl
import pytest

import tmm

MODEL = """\
kind = "plane"
units = { force = "kN", length = "m" }
sections.s = { E = 1, A = 1, I = 1 }
members.m = { nodes = ["A", 7], section = "s" }
nodes = %s
"""
NODES = {"A": [0, 0], "7": [1250.5, -2.125]}


def read(folder, model, **tables):
    for name, content in tables.items():
        (folder / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    (folder / "m.toml").write_text(model, encoding="utf-8")
    return tmm.read(folder / "m.toml").to_dict()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


@pytest.mark.parametrize(
    "table",
    [
        "name,x,y\nA,0,0\n7,1250.5,-2.125",
        "name;x;y\r\nA;0;0\r\n7;1250,5;-2,125\r\n",
        "name;x;y\nA;0;0\n7;1.250,5;-2,125",
        "name;x;y\nA;0;0\n7;1\xa0250,5;−2,125",
        "name;x;y\nA;0.0;0\n7;1250.5;-2.125",
        'name,x,y\nA,0,0\n7,"1,250.5",-2.125',
        'name,x,y\nA,0,0\n7,"1250,5","-2,125"',
        "name\tx\ty\nA\t0\t0\n7\t1,2505E+03\t-2,125".encode("utf-16"),
        "sep=|\nname|x|y\nA|0|0\n7|1250.5|-2.125",
        "name   x   y\nA      0   0\n7 1250.5 -2.125\n",
        "Survey of the bridge, 2024;;\n\n Node ; X [m] ; Y (m) ;\n;;\n A ; 0 ; 0 ;\n\n7;1250,5;-2,125;\n;;",
        "\ufeffy / m,Note,ID,x in m,z\n0,left,A,0,0\n-2.125,,7,１２５０.５,0",
        "name,x,y\n-,m,[m]\nA,0,0\n# resurveyed\nname,x,y\n7,1250.5,-2.125",
        ",name,x,y\n,A,0,0\n,7,1250.5,-2.125",
        "name,x,y,temp\n# left, right, and 2 more\nA,0,0,0\n# name,y,x\n7,1.2505D+03,-2125d-3,0.0",
        "name,x,y\nTexte,MM,X10^3 MM\nA,0,0\n7,1250500,-2.125",
        "# name,x,y\nA,0,0\n7,1250.5,-2.125",
        "name,x,y\nA,0,0\n\nFar side, as built\ny [mm],name,x\n-2125,7,1250.5",
        "name,x,y\nText,mm,mm\nA,0,0\nname,x,y\n7,1250500,-2125",
        ",[cm],[mm]\nname,x,y\nA,0,0\n7,125050,-2125",
        "Node,Coordinates\n,X,Y\nA,0,0\n7,1250.5,-2.125",
        "name;x [km];y\nA;0;0\n7;1250,5 m;-212,5cm",
    ],
)
def test_csv_as_people_save_it(tmp_path, table):
    assert read(tmp_path, MODEL % '"n.csv"', n=table)["nodes"] == NODES


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name;x;y\nA;0;0\n7;1.250;0", r"n.csv, line 3: x is '1.250'.*ambiguous.*decimal"),
        ('name,x,y\nA,0,0\n7,"1,250",0', "ambiguous"),
        ("name;x;y\nA;0,5;0\n7;1.250;0", "ambiguous"),
        ("name,x,y\nA,0,0\n7,1250,5,2", "line 3: '2' stands in column 4"),
        ("name,x,y\nA,0,0\n7,12 kN,0", "line 3: node '7'.*kN does not measure a length"),
        ("name,x,y\nA,0,0\n7,10²,0", "line 3: x is '10²'"),
        ("name,x,y\nA,0,0\n7,nan,0", "line 3: x is 'nan'"),
        ("name,x,y\nA,0,0\n7,,1", "line 3: x is empty"),
        ("name,x,y,z\nA,0,0,0\n7,1,1,5", "line 3: node '7'.*2 numbers"),
        ("name,x,y\nA,0,0\n7,1,0\nA,2,0", "'A' is given twice.*line 2.*line 4"),
        ("name,x,y\nA,0,0\n7,1,1\nTotal,1,1", "line 4.*totals"),
        ("name,x [mm2],y\nA,0,0\n7,1,0", "line 1: column x is in mm2, but x is a length"),
        ("name,x [m],y\n,mm,mm\nA,0,0\n7,1,0", "column x is in m by its heading, and in mm below"),
        ("name,x,y,z\nA,0,0,0\n7,4,0,3\nB,5,0,3", 'line 1: these nodes lie in XZ.*y = "z"'),
        ("name,x,z\nA,0,0\n7,4,3", "lie in XZ"),
        ("name,x,y,suport\nA,0,0\n7,1,0", "unknown column 'suport'; did you mean 'support'"),
        ("name,x,X,y\nA,0,0,0", "two columns give x"),
        ("name,x\nA,0", "column y is missing"),
        ("A,0,0\n7,1,0", "no header.*name, x, y"),
        ("name,x,y\n", "no rows"),
        ('name,x,y,note\nA,0,0,"left\n7,1,0\nB,2,0\n', "line 2.*quote"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_one_error(tmp_path, table, words):
    with pytest.raises(tmm.ModelError, match=words) as caught:
        read(tmp_path, MODEL % '"n.csv"', n=table)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(("decimal", "x"), [(",", 1250), (".", 1.25)])
def test_decimal_settles_it(tmp_path, decimal, x):
    model = MODEL % f'{{ file = "n.csv", decimal = "{decimal}" }}'
    assert read(tmp_path, model, n="name;x;y\nA;0;0\n7;1.250;0")["nodes"]["7"] == [x, 0]


def test_a_workbook_with_a_sheet_for_each_table(tmp_path):
    workbook(
        tmp_path / "b.xlsx",
        Cover=[["Bridge"]],
        NODES=[["Survey"], [], [None, "Node", "x [m]", "y"], [None, " A ", 0, 0], [None, 7.0, "1250,5", -2.125]],
        Members=[["name", "from", "to", "section", "Release end"], [1, "A", 7, "s", "m, v"]],
        Sections=[["name", "shape", "b", "h", "inextensible"], ["s", "Rectangle", 1, "[1, 2]", True]],
        Loads=[["case", "member", "Fy", "at"], [2, 1, -5, 0.5]],
    )  # fmt: skip
    tables = "".join(f'{table} = "b.xlsx"\n' for table in ("nodes", "members", "sections", "loads"))
    assert read(tmp_path, 'kind = "plane"\n' + tables) == {
        "format": 1,
        "kind": "plane",
        "sections": {"s": {"shape": "rectangle", "b": 1, "h": [1, 2], "inextensible": True}},
        "nodes": NODES,
        "members": {"1": {"nodes": ["A", "7"], "section": "s", "release_end": ["M", "V"]}},
        "loads": [{"case": "2", "member": "1", "fy": -5, "at": 0.5}],
    }


@pytest.mark.parametrize(
    ("cell", "words"), [("=1+1", "cell B3: its formula has no saved value"), (datetime.date(2024, 5, 1), "row 3.*date")]
)
def test_cells_that_only_look_like_numbers(tmp_path, cell, words):
    workbook(tmp_path / "b.xlsx", survey=[["name", "x", "y"], ["A", 0, 0], [7, cell, 1]])
    with pytest.raises(tmm.ModelError, match=words):
        read(tmp_path, MODEL % '"b.xlsx"')


def test_two_sheets_that_fit_are_ambiguous(tmp_path):
    workbook(
        tmp_path / "b.xlsx", **{name: [["name", "x", "y"], ["A", 0, 0], [7, x, 0]] for name, x in (("a", 1), ("b", 2))}
    )
    with pytest.raises(tmm.ModelError, match="sheets 'a', 'b'; pick one"):
        read(tmp_path, MODEL % '"b.xlsx"')
    assert read(tmp_path, MODEL % '{ file = "b.xlsx", sheet = "b" }')["nodes"]["7"] == [2, 0]


def test_errors_point_into_the_table_or_the_model_file(tmp_path):
    model = MODEL % "{ A = [0, 0], 7 = [1, 0] }" + 'loads = [\n"l.csv",\n{ node = "Z", fy = 1 },\n"gone.csv"]'
    with pytest.raises(tmm.ModelError) as caught:
        read(tmp_path, model, l="node,fy\nA,1\n\nQ,1\nA,2")
    assert "l.csv, line 4: load 2 on node 'Q'" in str(caught.value)
    assert "m.toml, line 8: load 4 on node 'Z'" in str(caught.value)
    assert "cannot read" in str(caught.value)


def test_paths_are_relative_to_the_model_and_may_be_from_windows(tmp_path):
    (tmp_path / "my data").mkdir()
    (tmp_path / "my data" / "n.csv").write_text("name,x,y\nA,0,0\n7,1250.5,-2.125")
    assert read(tmp_path, MODEL % r"'my data\n.csv'")["nodes"] == NODES


def test_a_node_may_be_named_file(tmp_path):
    assert "file" in read(tmp_path, MODEL % "{ A = [0, 0], 7 = [1, 0], file = [2, 0] }")["nodes"]
