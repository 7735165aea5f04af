"""What ezdxf leaves to its caller: blocks, visibility, units, names, damage, and the forms of splines."""

import math
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf.xclip import XClip
from scipy.integrate import quad
from scipy.interpolate import BSpline, CubicSpline
from support.drawings import ends, points

import tmm

BARE = "0 SECTION 2 ENTITIES 0 LINE {} 10 0 20 0 11 {} 21 0 0 ENDSEC 0 EOF"


def write_bare(tags="8 0", x="4", encoding="utf-8"):
    Path("d.dxf").write_text(BARE.format(tags, x).replace(" ", "\n") + "\n", encoding)


def test_an_array_is_scaled_by_the_blocks_around_it(space, imported):
    space.doc.blocks.new("rib").add_line((0, 0), (4, 0))
    space.doc.blocks.new("bay").add_blockref("rib", (0, 0)).grid((1, 3), (0, 4))
    space.add_blockref("bay", (0, 0), {"xscale": 2, "yscale": 2})
    assert ends(imported()[0])[..., 0].tolist() == [[0, 8], [8, 16], [16, 24]]


def test_an_array_turns_with_its_reference_but_keeps_its_spacing(space, imported):
    space.doc.blocks.new("rib", base_point=(1, 1)).add_line((1, 1), (2, 1))
    space.add_blockref("rib", (10, 0), {"xscale": 3, "rotation": 90}).grid((2, 2), (7, 5))
    expected = [[(x, y, 0), (x, y + 3, 0)] for x in (10, 3) for y in (0, 5)]
    assert ends(imported()[0]) == pytest.approx(np.array(expected))


def test_a_turned_arc_in_a_stretched_block_is_elliptic(space, imported):
    space.doc.blocks.new("rib").add_arc((0, 0), 2, -30, 170)
    space.doc.blocks.new("bay").add_blockref("rib", (0, 0), {"rotation": 30})
    space.add_blockref("bay", (0, 0), {"xscale": 3})
    x, y, _ = points(imported()[0], np.linspace(0, 1, 11))[0].T
    assert np.hypot(x / 6, y / 2) == pytest.approx(1, rel=1e-14)
    assert (x[0], x[-1], y[-1]) == pytest.approx((6, -6 * math.cos(math.pi / 9), -2 * math.sin(math.pi / 9)))


@pytest.mark.parametrize(("key", "members"), [("zscale", 2), ("xscale", 1)])
def test_a_scale_of_zero(space, imported, key, members):
    space.add_line((0, 1), (4, 1))
    space.doc.blocks.new("rib").add_line((0, 0), (4, 0))
    space.doc.blocks.new("bay").add_blockref("rib", (0, 0))
    space.add_blockref("bay", (0, 0)).dxf.unprotected_set(key, 0.0)
    model, notices = imported()
    assert ends(model)[..., 0].tolist() == [[0, 4]] * members
    assert ("its scale is zero" in notices) == (members == 1)


@pytest.mark.parametrize("stray_end", [(1, 0), (512_000, 5_411_000)])
def test_a_stray_line_does_not_widen_the_tolerance(space, imported, stray_end):
    x, y = 512_000, 5_412_000
    space.add_lwpolyline([(x + 30 * bay, y) for bay in range(4)])
    for bay in range(4):
        space.add_line((x + 30 * bay, y - 0.0004), (x + 30 * bay, y - 8))
    space.add_line((0, 0), stray_end)
    model, notices = imported()
    assert (len(model.members), len(model.nodes)) == (8, 10)
    assert "within 0.0009 " in notices


def test_what_is_invisible_is_left_out(space, imported):
    space.add_line((0, 0), (6, 0))
    space.add_line((0, 0), (6, 3), {"invisible": 1})
    block = space.doc.blocks.new("states")
    block.add_line((0, 0), (6, 1))
    block.add_line((0, 0), (6, 2), {"invisible": 1})
    space.add_blockref("states", (0, 0))
    space.add_blockref("states", (0, 9), {"invisible": 1})
    model, notices = imported()
    assert ends(model)[:, 1, 1].tolist() == [0, 1]
    assert "2 LINE on layer '0': it is invisible" in notices
    assert "1 INSERT on layer '0': it is invisible" in notices


def test_what_cannot_be_honoured_gets_a_notice(space, imported):
    space.doc.blocks.new("deck").add_line((0, 0), (6, 0))
    clip = XClip(space.add_blockref("deck", (0, 0)))
    clip.set_block_clipping_path([(-1, -1), (3, 1)])
    space.add_line((0, 1), (6, 1), {"thickness": 2})
    space.add_open_spline([(0, 2), (1, 3), (2, 3), (3, 2)]).closed = True
    space.add_open_spline([(0, 4), (1, 5), (2, 5), (3, 4)]).knots = [0, 0, 0, 1, 1, 1]
    space.add_mline([(0, 7), (6, 7)])
    notices = imported()[1]
    for words in ("'deck' is clipped", "a thickness", "marked as closed", "knots do not suit", "explode it"):
        assert words in notices
    clip.disable_clipping()
    assert "clipped" not in imported()[1]


@pytest.mark.parametrize(
    ("code", "unit"), [(0, None), (3, "mi"), (10, "yd"), (14, "dm"), (21, "survey_foot"), (99, None)]
)
def test_units(space, imported, code, unit):
    space.doc.header["$INSUNITS"] = code
    space.add_line((0, 0), (1, 0))
    model, notices = imported()
    assert model.to_dict().get("units", {}).get("length") == unit
    assert ("the model has none" in notices) == (unit is None)


def test_a_file_without_a_header_has_no_unit(run):
    write_bare()
    run("import d.dxf")
    assert "units" not in tmm.read("d.toml").to_dict()


@pytest.mark.parametrize("ending", [b"\r\n", b"\r", b"  \n"])
def test_line_endings_and_padding(run, ending):
    write_bare()
    Path("d.dxf").write_bytes(ending.join(Path("d.dxf").read_bytes().splitlines()))
    assert "repaired" not in run("import d.dxf").err
    assert ends(tmm.read("d.toml"))[..., 0].tolist() == [[0, 4]]


def test_a_damaged_file_is_repaired_but_no_number_is_guessed(run):
    write_bare("5  8 Träger")
    assert "was repaired" in run("import d.dxf").err
    assert ends(tmm.read("d.toml"))[..., 0].tolist() == [[0, 4]]
    assert list(tmm.read("d.toml").to_dict()["sections"]) == ["Träger"]
    write_bare(x="4,5")
    assert '"4,5' in run("import d.dxf --force", 2).err
    write_bare()
    Path("d.dxf").write_text(Path("d.dxf").read_text().partition("0\nENDSEC")[0])
    assert "does not end with EOF" in run("import d.dxf --force", 2).err
    Path("d.dxf").write_bytes(b"AC1032\0\0")
    assert "DWG" in run("import d.dxf --force", 2).err


@pytest.mark.parametrize(
    ("stored", "encoding", "name"),
    [
        (r"\U+4e3b\U+6841", "ascii", "主桁"),
        (r"\M+18EE5\M+18C85", "ascii", "主桁"),
        ("Träger", "cp1252", "Träger"),
        ("Träger", "utf-8", "Träger"),
        ("主桁", "utf-8-sig", "主桁"),
        ("主桁", "utf-16", "主桁"),
    ],
)
def test_layer_names_are_decoded(run, stored, encoding, name):
    write_bare(f"8 {stored}", encoding=encoding)
    run(f"import d.dxf --layer {name}")
    assert list(tmm.read("d.toml").to_dict()["sections"]) == [name]


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_declared_code_page_and_a_frozen_layer_beyond_it(run, form):
    document = ezdxf.new("R2000", units=4)
    document.encoding = "cp1251"
    document.layers.add("主桁").freeze()
    for y, layer in enumerate(("Балка", "主桁")):
        document.modelspace().add_line((0, y), (1, y), {"layer": layer})
    document.saveas("d.dxf", fmt=form)
    assert "'主桁': the layer is off or frozen" in run("import d.dxf").err
    found = tmm.read("d.toml").to_dict()
    assert (list(found["sections"]), found["units"]) == (["Балка"], {"length": "mm"})


def test_a_closed_spline_by_fit_points(space, imported):
    fit = np.array([(0, 0, 0), (6, 0, 0), (6, 8, 0), (1, 5, 0), (0, 0, 0)], float)
    space.add_spline(fit[:-1]).closed = True
    model, notices = imported()
    lengths = np.append(0, np.linalg.norm(np.diff(fit, axis=0), axis=1).cumsum())
    t = np.linspace(0, 1, 9)
    expected = CubicSpline(lengths, fit, bc_type="periodic")(np.array([t, 1 + t]) * lengths[-1] / 2)
    assert points(model, t) == pytest.approx(expected, abs=1e-12)
    assert "fit points alone" in notices


@pytest.mark.parametrize("both", [False, True])
def test_the_tangents_of_a_spline_by_fit_points(space, imported, both):
    spline = space.add_spline([(0, 0), (2, 1.5), (5, 2), (9, 0)])
    spline.dxf.start_tangent = (0, 2, 0)
    spline.dxf.unprotected_set("end_tangent", ezdxf.math.Vec3(both, 0, 0))  # zero stands for none
    t = np.array([0, 1e-7, 0.3, 0.8, 1])
    found = points(imported()[0], t)[0]
    assert abs(found[1, 0]) < 1e-5 * found[1, 1]
    if both:
        assert found == pytest.approx(np.array([point.xyz for point in spline.construction_tool().points(t)]))


@pytest.mark.parametrize("knots", [[], [0, 1, 2, 3, 4]])
def test_a_periodic_spline_that_stores_one_period(space, imported, knots):
    """A uniform cubic passes each knot at a sixth of the way to both neighbours of a control point."""
    spline = space.add_spline()
    spline.control_points, spline.knots, spline.closed = [(0, 0, 0), (6, 0, 0), (6, 6, 0), (0, 6, 0)], knots, True
    expected = [[(5, 1), (5, 5), (1, 5)], [(1, 5), (1, 1), (5, 1)]]
    assert points(imported()[0], [0, 0.5, 1])[..., :2] == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("control", "members"),
    [
        ([(0, 0), (0, 0), (5, 6), (10, 6), (15, 0)], 1),
        ([(0, 0), (5, 6), (10, 6), (15, 0), (15, 0)], 1),
        ([(0, 0), (0, 0), (0, 0), (5, 6), (10, 7), (15, 1), (15, 1)], 1),
        ([(0, 0), (1, 3), (5, 6), (5, 6), (5, 6), (10, 6), (15, 0)], 2),
    ],
    ids=["start", "end", "thrice", "corner"],
)
@pytest.mark.parametrize("rational", [False, True])
def test_a_spline_with_repeated_control_points_bends_as_drawn(space, imported, control, members, rational):
    """The tip of a cantilever under a moment turns by L M / EI, and rises by the first moment of that about it."""
    weights = 1 + rational * 0.3 * np.arange(len(control))[:, None]
    space.add_line((-1, 1e-6), (0, 1e-6))  # its end takes the spline's start with it
    spline = space.add_rational_spline(control, weights[:, 0])
    lifted = BSpline(list(spline.knots), np.hstack([control * weights, weights]), 3)

    def integral(power):
        def integrand(t):
            (x, y, w), (dx, dy, dw) = lifted(t), lifted(t, 1)
            return (15 - x / w) ** power * math.hypot(dx * w - x * dw, dy * w - y * dw) / w**2

        return quad(integrand, 0, lifted.t[-1], points=lifted.t[4:-4], epsabs=1e-11)[0]

    document = imported()[0].to_dict()
    assert len(document["members"]) == 1 + members
    tip = list(document["nodes"])[-1]
    document["sections"]["0"] = {"E": 1, "I": 1, "A": 1}
    document |= {"supports": {"n2": "fixed"}, "loads": [{"node": tip, "mz": 1}]}
    moved = tmm.Model.from_dict(document).solve().displacement(tip)
    assert (moved.rz, moved.uy) == pytest.approx((integral(0), integral(1)), rel=2e-7)


@pytest.mark.parametrize("kind", ["plane", "grid", "space"])
def test_a_freshly_imported_model_is_drawn(run, space, imported, kind):
    space.add_line((0, 0), (10, 0))
    space.add_open_spline([(0, 0), (0, 0), (5, 5), (10, 0), (10, 0)])
    imported(f"--kind {kind}")
    assert "cannot be solved yet" in run("plot d.toml -o d.svg").err
    assert "<svg" in Path("d.svg").read_text()
    assert "is missing" in run("plot d.toml --modes 1", 2).err
