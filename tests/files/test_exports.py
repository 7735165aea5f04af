"""Tables as other programs and people lay them out: blocks, foreign headings, and columns that do not apply."""

import openpyxl
import pytest

import tmm

PARTS = {
    "sections": "{ s = { E = 1, A = 1, I = 1 } }",
    "nodes": "{ A = [0, 0], B = [4, 0] }",
    "members": '{ m = { nodes = ["A", "B"], section = "s" } }',
    "supports": '{ A = "fixed" }',
}


def read(folder, table, content, options="", file="t.csv", **parts):
    """The table as it was read, and the warnings that name its file."""
    if content is not None:
        (folder / file).write_text(content, encoding="utf-8")
    parts = PARTS | parts | {table: f'{{ file = "{file}"{options and ", "}{options} }}'}
    header = 'kind = "plane"\nunits = { force = "kN", length = "m" }\n'
    (folder / "m.toml").write_text(header + "".join(f"{key} = {value}\n" for key, value in parts.items()))
    model = tmm.read(folder / "m.toml")
    return model.to_dict()[table], [warning for warning in model.check().warnings if file in warning]


@pytest.mark.parametrize(
    "content",
    [
        "Nodal loads\nnode,fy\nB,-100\n\nMember loads\nmember,qy,note\nm,-5",
        "member,qy,per\nm,-5,length\nnode,fy\nB,-100",
        "node,fy\n" + "B,-1\n" * 100 + "member,qy\nm,-5",
        "node,fy\nB,-100\n,Line load [N/m]\nmember,qy\nm,-5000",
        "node,member,fx,fy,fz,ux,mx,qy,qz,temperature\nB,,0,-100,0,0,0,0,0,0\n,m,0,0,0,0,0,-5,0,0\nB,,0,0,0,0,0,0,0,0",
        "member,s,fy,qy\nm,4,-100,0\nm,0,0,0\nm,0,0,-5",
        "node,fy\nB,-100\n\nOn members\nWhere,Values\nmember,qy\nm,-5",
        "name,node,fy\n# one,B,-100\n# as built, in 1962\n#2,B,-20",
    ],
)
def test_every_load_arrives(tmp_path, content):
    assert read(tmp_path, "loads", content)[1] == []
    assert tmm.read(tmp_path / "m.toml").solve().reaction("A").fy == pytest.approx(120)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("B,-100\nnode,fy\nB,-20", "line 1: this load stands above the header"),
        ("node,fy\nB,-100\nmember,per,qq\nm,length,-5", "line 3: unknown column 'qq'"),
        ("node,fy\nB,-1O0\nmember,qy\nm,-5", "line 2.*'-1O0'|line 2.*O0"),
        ("node,fy\nB,1\n#N/A,-100", "line 3.*#N/A"),
        ("node,fy\nB,1\nB,some\nmember,qy\nm,-5", "line 3: fy is 'some'"),
        ("node,fy\nB,1\nB;-100\nmember,qy\nm,-5", "line 3"),
        ("node,fy\nB,-100\nTotal,-100\nmember,qy\nm,-5", "line 3.*totals"),
        ("node,fy,fz\nB,-100,0\nB,0,1", "line 3.*fz"),
    ],
)
def test_a_row_that_cannot_be_read_is_refused(tmp_path, content, words):
    with pytest.raises(tmm.ModelError, match=words):
        read(tmp_path, "loads", content)


@pytest.mark.parametrize(
    ("table", "content", "line"),
    [
        ("nodes", "C,8,0\nname,x,y\nA,0,0\nB,4,0", 1),
        ("loads", "node,fy\n# B,-100\nB,-20", 2),
        ("loads", "LC,Joint,F\ndead,B,-100\n\nmember,qy\nm,-5", 2),
    ],
)
def test_a_skipped_row_that_looks_like_data_is_named(tmp_path, table, content, line):
    (warning,) = read(tmp_path, table, content)[1]
    assert f"line {line}: " in warning


def test_names_that_look_like_units_comments_or_headings(tmp_path):
    nodes = "{ A = [0, 0], n1 = [1, 0], n2 = [2, 0], start = [3, 0], end = [4, 0] }"
    content = (
        "name,start,end,section,release_end\nm1,n1,n2,s,M\n#2,A,n1,s\nm,start,end,s\nid,to,from,section\n4,start,n2,s"
    )
    members, _ = read(tmp_path, "members", content, nodes=nodes, supports='{ A = "fixed", end = "fixed" }')
    assert [member["nodes"] for member in members.values()] == [
        ["n1", "n2"],
        ["A", "n1"],
        ["start", "end"],
        ["n2", "start"],
    ]


def test_a_first_point_of_ones_is_no_row_of_units(tmp_path):
    (tmp_path / "p.csv").write_text("x,y\n1,1\n3,1")
    members, _ = read(tmp_path, "members", "name,start,end,section,axis,axis.points\nm,A,B,s,spline,p.csv")
    assert members["m"]["axis"]["points"] == [[1, 1], [3, 1]]


def test_headings_that_are_split_over_two_rows(tmp_path):
    content = "Member,Start,End,Section,Release,Axis,\n,,,,end,type,rise [cm]\nm,A,B,s,M,parabola,50"
    (member,) = read(tmp_path, "members", content)[0].values()
    assert (member["release_end"], member["axis"]) == ("M", {"type": "parabola", "rise": 0.5})


@pytest.mark.parametrize(("merged", "y", "warns"), [("B1:C1", 3, False), (None, 3, True)])
def test_a_unit_above_several_columns(tmp_path, merged, y, warns):
    book = openpyxl.Workbook()
    for row in (["Node", "Coordinates [cm]"], ["No.", "X", "Y", "mass"], ["A", 0, 0], ["B", 400, 300, 2]):
        book.active.append(row)
    if merged:
        book.active.merge_cells(merged)
    book.save(tmp_path / "t.xlsx")
    nodes, warnings = read(tmp_path, "nodes", None, file="t.xlsx")
    assert (nodes["B"], bool(warnings)) == ([4, y], warns)


@pytest.mark.parametrize("title", ["All coordinates in mm", "# units: kN, mm", "Survey (mm)\n", "Units:,kN,mm"])
def test_a_unit_in_a_title(tmp_path, title):
    nodes, (warning,) = read(tmp_path, "nodes", f"{title}\nname,x,y\nA,0,0\nB,4000,0")
    assert nodes["B"] == [4, 0]
    assert "the mm in or above the header is taken for column x, y" in warning


def test_a_column_that_a_titles_unit_does_not_suit_is_named(tmp_path):
    loads, warnings = read(tmp_path, "loads", "Loads [N]\nnode,fy,mz\nB,2000,3000")
    assert loads == [{"node": "B", "fy": 2, "mz": 3000}]
    assert "column mz stands as it is" in warnings[1]


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("TABLE: Joints\nJoint,XorR,Y,Z\nText,mm,mm,mm\nA,0,1,0\nB,4500,1,3000", '"Joint", x = "XorR", y = "Z"'),
        ("Pkt;Ost [cm];x;Höhe\nA;0;?;0\nB;450,0;?;3", '"pkt", X = "Ost", y = "HÖHE"'),
        ("P,H (old),H (m),E\nA,1,0,0\nB,1,3,4.5", '"P", x = 4, y = "H (m)"'),
        ("A,0,7,0,ABUT\nB,4.5,7,3,TIP,spare", "1, x = 2, y = 4"),
        ("# job 12, day 3\nA;0;7,5;0\nB;4,5;7,5;3", "1, x = 2, y = 4"),
        ("A  0.0  7.5  0.0\nB  4.5  7.5  3.0", "1, x = 2, y = 4"),
    ],
)  # fmt: skip
def test_columns_picks_by_heading_or_number(tmp_path, content, columns):
    assert read(tmp_path, "nodes", content, f"columns = {{ name = {columns} }}") == ({"A": [0, 0], "B": [4.5, 3]}, [])


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ('"P", x = "East", y = "H"', "line 1: no column is headed 'East', for x; did you mean 'Easting'"),
        ('"P", x = "Easting"', "y is missing"),
        ('"P", x = "Easting", yy = "H"', "unknown key 'yy'"),
        ('"P", x = "H", y = "H"', "to both x and y"),
        ('"P", x = "Easting", y = "Q"', "2 columns are headed 'Q'"),
        ("0, x = 1, y = 2", "number from 1"),
        ("1, x = 2, y = 3", "line 1: x is 'Easting'.*takes the headings"),
        ('"a", x = "b", y = "c"', "no row has the headings"),
    ],
)
def test_columns_that_do_not_fit(tmp_path, columns, words):
    with pytest.raises(tmm.ModelError, match=words):
        read(tmp_path, "nodes", "P,Easting,H,Q,Q\nA,0,0\nB,4,0", f"columns = {{ name = {columns} }}")


def test_a_section_may_be_named_columns_and_unused_zeros_go(tmp_path):
    sections, _ = read(tmp_path, "sections", "name,E,A,I,J,As,tw\ns,1,2,3,0,0,0", "columns = { E = 5 }")
    assert sections == {"s": {"E": 1, "A": 2, "I": 3}, "columns": {"E": 5}}


def test_a_node_in_xz_in_the_model_file():
    with pytest.raises(tmm.ModelError, match="lie in XZ"):
        tmm.Model.from_dict({"kind": "plane", "nodes": {"B": [4, 0, 3]}})


@pytest.mark.parametrize("heading", ["Load tonf", "Load_tonf", "Load, tf", "Load (tonf) factored", "[tonf] Load"])
def test_a_unit_that_is_loose_in_a_picked_heading(tmp_path, heading):
    columns = f'columns = {{ node = "Joint", fy = "{heading}" }}'
    (load,), (warning,) = read(tmp_path, "loads", f"Joint;{heading}\nB;-2", columns)
    assert load["fy"] == pytest.approx(-2 * 9.80665)
    assert "taken for column fy" in warning


@pytest.mark.parametrize("heading", ["N", "Load T", "Load 40 t", "Load_t1", "Load at mm"])
def test_other_words_in_a_picked_heading_are_no_units(tmp_path, heading):
    columns = f'columns = {{ node = "Joint", fy = "{heading}" }}'
    assert read(tmp_path, "loads", f"Joint;{heading}\nB;-2", columns) == ([{"node": "B", "fy": -2}], [])


@pytest.mark.parametrize(("units", "force", "length"), [("t, m", 9.80665, 1), ("N, cm, t", 1e-3, 1e-2)])
def test_a_titles_force_and_length_give_moments_and_line_loads(tmp_path, units, force, length):
    content = f"Units: {units}\nnode,fy,mz\nB,1,1\nmember,qy\nm,1"
    (on_node, on_member), warnings = read(tmp_path, "loads", content)
    assert [on_node["fy"], on_node["mz"], on_member["qy"]] == pytest.approx([force, force * length, force / length])
    assert len(warnings) == 3


@pytest.mark.parametrize(
    ("header", "heading"),
    [(",,,x10^6\nname,E,A,I [mm4]", "I"), ("name,E,A,I [x10^6]\n,,,mm4", "I"), ("name,E,A,I x10^6 [mm4]", "I x10^6")],
)
def test_a_power_of_ten_apart_from_its_unit(tmp_path, header, heading):
    columns = f'columns = {{ name = "name", E = "E", A = "A", I = "{heading}" }}'
    sections, _ = read(tmp_path, "sections", f"{header}\ns,1,1,80", columns)
    assert sections["s"]["I"] == pytest.approx(80e-6)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("# all in tonf\nnode,fy\nB,1", "though tonf is stated"),
        (",tonf\n\nnode,fy\nB,1", "though tonf is stated"),
        ("node,fy\nB,1\n# Units: N", "though N is stated"),
        ("node,fy\nB,1\n# node,fx\nB,5", "looks like a header"),
        ("# a 40 t lorry, in kN, on plate of 20 mm\nnode,fy\nB,1\n# node,fy\nB,1", None),
    ],
)
def test_what_a_comment_may_mean_gets_a_warning(tmp_path, content, words):
    _, warnings = read(tmp_path, "loads", content)
    assert [words in warning for warning in warnings] == [True] * bool(words)


def test_a_skipped_column_of_units_gets_a_warning(tmp_path):
    _, (warning,) = read(tmp_path, "loads", "At,F,Unit\nB,1,kN\nB,1,tf", 'columns = { node = "At", fy = "F" }')
    assert "column fy stands as it is, though tf is stated" in warning
