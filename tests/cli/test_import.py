"""tmm import. Curves are compared with their equations, or with SciPy's and ezdxf's evaluation."""

import math
import sys
from contextlib import suppress
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.interpolate import BSpline
from support.drawings import points

import tmm
from tmm._cli.main import main


def test_a_drawn_arch_gives_the_classical_thrust(space, imported):
    space.add_arc((5, 0), 5, 0, 180, dxfattribs={"layer": "Rib"})
    document = imported()[0].to_dict()
    assert (document["units"], document["nodes"]) == ({"length": "m"}, {"n1": [10, 0], "n2": [0, 0]})
    document["sections"]["Rib"] = {"E": 1, "I": 1, "inextensible": True}
    document |= {"supports": {"n1": "pinned", "n2": "pinned"}, "loads": [{"member": "m1", "at": 0.5, "fy": -1}]}
    assert tmm.Model.from_dict(document).solve().reaction("n2").fx == pytest.approx(1 / math.pi, rel=1e-11)


def test_an_imported_model_asks_for_its_sections(run, space, imported):
    space.add_line((0, 0), (1, 0))
    imported()
    assert "section '0': E is missing" in run("solve d.toml", 2).err


@pytest.mark.parametrize("old_style", [False, True])
def test_bulges(space, imported, old_style):
    corners = [(0, 0, 1), (4, 0, 0), (4, 3, -0.5)]
    (space.add_polyline2d if old_style else space.add_lwpolyline)(corners, "xyb", close=True)
    model, _ = imported()
    assert len(model.nodes) == 3
    assert points(model, [0.5])[:, 0, :2] == pytest.approx(np.array([[2, -2], [4, 1.5], [2.75, 0.5]]))


def test_a_mirrored_arc_in_a_block(space, imported):
    space.doc.blocks.new("span").add_arc((2, 0), 2, 0, 90)
    space.add_blockref("span", (10, 0), dxfattribs={"xscale": -1, "layer": "arches"})
    model, _ = imported()
    assert list(model.to_dict()["sections"]) == ["arches"]
    found = sorted(points(model, [0, 0.5, 1])[0, :, :2].tolist())
    assert found == pytest.approx(np.array([[6, 0], [8 - 2**0.5, 2**0.5], [8, 2]]))


def test_a_circle_and_an_ellipse(space, imported):
    space.add_circle((0, 0), 2)
    space.add_ellipse((10, 0), (3, 0), 0.5)
    model, _ = imported()
    x, y, _ = points(model, np.linspace(0, 1, 7)).T
    assert np.hypot(x, y)[:, :4] == pytest.approx(2, rel=1e-14)
    assert np.hypot((x - 10) / 3, y / 1.5)[:, 4:] == pytest.approx(1, rel=1e-14)
    perimeter = 4 * quad(lambda a: math.hypot(3 * math.sin(a), 1.5 * math.cos(a)), 0, math.pi / 2)[0]
    assert model._snapshot().geometry.lengths.sum() == pytest.approx(4 * math.pi + perimeter, rel=1e-12)
    assert len(model.nodes) == len(model.members) == 6


CONTROL = [(0, 0, 0), (1, 2, 0), (3, 3, 1), (5, 2, 1), (7, 3, 0), (9, 0, 2), (10, -1, 2)]


@pytest.mark.parametrize(
    ("knots", "weights", "cuts"),
    [
        ([0, 0, 0, 0, 1, 2.5, 3, 4, 4, 4, 4], [], [0, 4]),
        ([0, 0, 0, 0, 1, 1, 3, 4, 4, 4, 4], [1, 2, 0.5, 1, 3, 1, 1], [0, 4]),
        (list(range(11)), [1, 2, 0.5, 1, 3, 1, 1], [3, 7]),
        ([0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2], [], [0, 1, 2]),
    ],
    ids=["plain", "rational", "unclamped", "corner"],
)
def test_splines_are_exact(space, imported, knots, weights, cuts):
    spline = space.add_spline()
    spline.control_points, spline.knots, spline.weights = CONTROL, knots, weights
    model, _ = imported()
    t, w = np.linspace(0, 1, 9), np.array(weights or [1] * 7)[:, None]
    lifted = BSpline(knots, np.hstack([CONTROL * w, w]), 3)(np.linspace(cuts[:-1], cuts[1:], 9, axis=1))
    assert model.kind == "space"
    assert points(model, t) == pytest.approx(lifted[..., :3] / lifted[..., 3:], abs=1e-13)


def test_a_closed_spline_becomes_two_members(space, imported):
    """A uniform cubic passes each knot at a sixth of the way to both neighbours of a control point."""
    space.add_spline().set_closed([(0, 0, 0), (6, 0, 0), (6, 6, 0), (0, 6, 0)])
    model, _ = imported()
    assert len(model.members) == 2
    assert list(model.to_dict()["nodes"].values()) == pytest.approx(np.array([[5, 1], [1, 5]]))


def test_a_spline_by_fit_points(space, imported):
    spline = space.add_spline([(0, 0), (2, 1.5), (5, 2), (9, 0)])
    tool, t = spline.construction_tool(), np.linspace(0, 1, 9)
    assert points(imported()[0], t)[0] == pytest.approx(np.array([p.xyz for p in tool.points(t * tool.max_t)]))


def test_a_rational_quarter_circle_bends_as_an_arc():
    model = tmm.Model("plane")
    model.section("s", E=1, I=1, inextensible=True)
    model.node("A", 2, 0, support="fixed")
    model.node("B", 0, 2)
    axis = {"type": "nurbs", "degree": 2, "points": [[2, 0], [2, 2], [0, 2]], "weights": [1, 0.5**0.5, 1]}
    for knots in ([0, 0, 1, 1, 2, 2], [0, 0, 0, 0, 0, 0], [0, 1]):
        with pytest.raises(tmm.ModelError, match="member 'm': knots"):
            model.member("m", "A", "B", "s", axis=axis | {"knots": knots})
    model.member("m", "A", "B", "s", axis=axis | {"knots": [3, 3, 3, 5, 5, 5]})
    model.load(node="B", fy=1)
    assert model.solve().displacement("B").uy == pytest.approx(math.pi * 2**3 / 4, rel=1e-12)


def test_ends_are_joined_within_the_tolerance(space, imported):
    space.add_line((0, 0), (4, 0))
    space.add_line((4.002, 0), (8, 0))
    apart, notices = imported()
    assert len(apart.nodes) == 4
    assert "only 0.002 apart" in notices
    assert imported("--tolerance 0.01")[0].to_dict()["nodes"] == {"n1": [0, 0], "n2": [4, 0], "n3": [8, 0]}


def test_what_is_left_out_is_listed(space, imported):
    space.doc.layers.add("hidden").off()
    for start, end, layer in (
        ((0, 0), (4, 0), "a"),
        ((4, 0), (0, 0), "a"),
        ((1, 1), (1, 1), "a"),
        ((0, 1), (4, 1), "b"),
    ):
        space.add_line(start, end, {"layer": layer})
    space.add_line((0, 2), (4, 2), {"layer": "hidden"})
    space.add_text("span")
    model, notices = imported("--layer A")
    assert model.members == ("m1",)
    for words in ("1 TEXT", "repeats another", "within the tolerance", "'b': the layer is not chosen", "off or frozen"):
        assert words in notices


def test_refusals(run, space, monkeypatch):
    space.doc.saveas("d.dxf")
    assert "gives no member" in run("import d.dxf", 2).err
    space.add_line((0, 0, 0), (1, 0, 1))
    space.doc.saveas("d.dxf")
    assert "--kind space" in run("import d.dxf --kind grid", 2).err
    assert "unknown layer" in run("import d.dxf --layer x", 2).err
    assert "zero or more" in run("import d.dxf --tolerance -1", 2).err
    Path("d.toml").write_text("my loads")
    assert "exists already" in run("import d.dxf", 2).err
    assert "not a readable DXF" in run("import d.toml -o e.toml", 2).err
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    assert "[dxf]" in run("import d.dxf", 2).err


@pytest.mark.parametrize(("copies", "words"), [(10, "more than 2,000,000 entities"), (0, "nested more than 32")])
def test_blocks_that_multiply_or_hold_themselves(run, space, copies, words):
    blocks = [space.doc.blocks.new(f"b{level}") for level in range(12)]
    for level, block in enumerate(blocks):
        for _ in range(copies or 1):
            if level < 11 or not copies:
                block.add_blockref(f"b{(level + 1) % 12}", (0, 0))
    space.add_blockref("b0", (0, 0))
    space.doc.saveas("d.dxf")
    assert words in run("import d.dxf", 2).err


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    space = ezdxf.new().modelspace()
    space.add_line((0, 0), (1, 0))
    space.add_arc((0, 0), 1, 0, 90)
    space.add_lwpolyline([(0, 1, 0.3), (2, 2, 0), (3, 2, 0)], "xyb")
    space.add_rational_spline(CONTROL, [1, 2, 1, 1, 1, 1, 1])
    space.add_ellipse((0, 0), (3, 0), 0.5, 0, 2)
    path = tmp_path_factory.mktemp("dxf") / "d.dxf"
    space.doc.saveas(path)
    return path, path.read_text().split("\n")


@settings(max_examples=50)
@given(st.data())
def test_a_damaged_drawing_is_imported_or_refused(sample, data):
    path, lines = sample[0], sample[1].copy()
    first = lines.index("ENTITIES")
    values = st.sampled_from(["0", "1", "-1", "7", "1e-30", "1e30", "1e300", "nan", "inf", "x", ""])
    for row in data.draw(
        st.lists(st.sampled_from(range(first, lines.index("ENDSEC", first), 2)), min_size=1, max_size=2)
    ):
        lines[row] = data.draw(values)
    path.write_text("\n".join(lines))
    with suppress(FileNotFoundError):
        path.with_suffix(".toml").unlink()
    if main(["import", str(path), *data.draw(st.sampled_from([(), ("--split", "crossings")]))]) != 2:
        assert tmm.read(path.with_suffix(".toml")).members
