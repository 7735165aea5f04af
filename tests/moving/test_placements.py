"""Reported loadings on round dimensions, where axles reach ends, joints and sections together."""

import numpy as np
import pytest
from support.decks import with_loads
from support.small_models import close

import tmm
from tmm._analysis.moving import placements

SI = {"force": "kN", "length": "m"}
SECTION = {"E": 3e7, "nu": 0.2, "shape": "rectangle", "b": 1, "h": 1.2}
STEP = 1.2


def overhang(**tables):
    """An overhang of 1.2 m before a span of 20 m."""
    return {
        "kind": "plane",
        "units": SI,
        "sections": {"s": SECTION},
        "nodes": {"T": [0, 0], "A": [1.2, 0], "B": [21.2, 0]},
        "members": {"over": {"nodes": ["T", "A"], "section": "s"}, "span": {"nodes": ["A", "B"], "section": "s"}},
        "supports": {"A": "pinned", "B": "roller"},
        "paths": {"deck": ["over", "span"]},
    } | tables


def round_beam(seed):
    """An overhang, two spans and perhaps another overhang, all multiples of the axle spacings, drawn either way."""
    random = np.random.default_rng(seed)
    count = random.integers(3, 5)
    x = STEP * np.cumsum([0, *random.choice([1, 2, 4], count)])
    members = {
        f"m{i}": {"nodes": [f"n{i}", f"n{i + 1}"][:: random.choice([1, -1])], "section": "s"} for i in range(count)
    }
    if release := random.choice(["", "M", "V"]):
        members["m1"][f"release_{random.choice(['start', 'end'])}"] = [str(release)]
    axles = random.integers(2, 5)
    cart = {"axles": random.choice([100, 150], axles), "spacings": STEP * random.choice([1, 2], axles - 1)}
    return {
        "kind": "plane",
        "units": SI,
        "sections": {"s": SECTION},
        "nodes": {f"n{i}": [float(place), 0] for i, place in enumerate(x)},
        "members": members,
        "supports": {"n1": "fixed", "n2": "roller", "n3": "roller"},
        "paths": {"deck": list(members)[:: random.choice([1, -1])]},
        "loads": [{"case": "dead", "member": name, "at": at, "fy": -40} for name in members for at in (0, 0.5)],
        "traffic": {
            "cart": {"path": "deck"} | {key: values.tolist() for key, values in cart.items()},
            "lane": {"path": "deck", "lane": 20},
            "code": {"path": "deck", "vehicle": ("LM1", "LM71", "HL-93")[seed % 3]},
        },
        "combinations": {"standing": {"dead": 1, "cart": 1.5}, "several": {"cart": -1, "lane": 1, "code": 1}},
    }


def assert_reproduced(tables, extremes, tolerance=1e-8):
    """Each of (member, quantity, extreme), solved as an ordinary case, gives its value and its coincident forces."""
    result = with_loads(tables, [load for i, (*_, e) in enumerate(extremes) for load in e.loads(f"c{i}")]).solve()
    size = max(abs(extreme.value) for *_, extreme in extremes)
    for i, (member, quantity, extreme) in enumerate(extremes):
        direct = result[f"c{i}"].at(member, extreme.at, side=extreme.side)
        forces = [(name, value) for name, value in extreme.coincident.items() if name[0].isupper()]
        for name, value in [(quantity, extreme.value), *forces]:
            assert direct[name] == pytest.approx(value, abs=tolerance * size), (member, extreme.at, quantity, extreme)


def listed(member, found):
    return [(member, quantity, extreme) for key in ("max", "min") for quantity, extreme in found[key].items()]


def test_an_axle_on_the_tip_stays_while_the_other_reaches_the_section():
    traffic = {"axles": {"path": "deck", "vehicle": "LM1", "lane": 0}, "lane": {"path": "deck", "lane": 27}}
    tables = overhang(traffic=traffic, combinations={"c": {"axles": 1, "lane": 1}})
    worst = tmm.Model.from_dict(tables).solve().envelope("c").at("over", at=1).min.V
    assert (worst.value, worst.coincident.V) == close((-600 - 27 * 1.2,) * 2)
    assert close(-300 * 1.2 - 27 * 1.2**2 / 2, 1e-8) == worst.coincident.M
    assert all(0 <= axle <= 1.2 for axle in worst.vehicles[0].axles)
    assert_reproduced(tables, [("over", "V", worst)])


@pytest.mark.parametrize("seed", range(8))
def test_loadings_on_round_dimensions_reproduce_their_values(seed):
    tables = round_beam(seed)
    result, extremes = tmm.Model.from_dict(tables).solve(), []
    for name in ("cart", "standing", "several"):
        envelope = result.envelope(name)
        for member in tables["members"]:
            for at, side in ((0, "before"), (0, "after"), (0.5, "before"), (1, "before"), (1, "after")):
                extremes += listed(member, envelope.at(member, at, side=side, quantities=["V", "M"]))
    extremes += listed("m0", result.envelope("standing").extremes("m0", quantities=["V"]))
    assert_reproduced(tables, extremes)


@pytest.mark.parametrize("seed", range(8))
def test_no_round_position_of_the_axles_exceeds_the_envelope(seed):
    tables = round_beam(seed)
    cart, x = tables["traffic"]["cart"], np.array([point[0] for point in tables["nodes"].values()])
    behind, loads = np.cumsum([0, *cart["spacings"]]), []
    fronts = np.add.outer(STEP / 2 * np.arange(-12, 45), [-1e-7, 0, 1e-7]).ravel()
    for case, places in enumerate([front - way * behind for front in fronts for way in (1, -1)]):
        for place, axle in zip(places.round(10), cart["axles"], strict=True):
            if 0 <= place <= x[-1].round(10):
                member = f"m{x[1:-1].searchsorted(place)}"
                loads.append({"case": f"c{case}", "member": member, "x": place, "fy": -axle})
    direct, envelope = with_loads(tables, loads).solve(), tmm.Model.from_dict(tables).solve().envelope("cart")
    cases = [direct[name] for name in {load["case"] for load in loads}]
    for member in ("m0", "m1"):
        shears = np.array([case.at(member, [0, 0.5, 1]).V for case in cases])
        found = envelope.along(member, [0, 0.5, 1], quantities=["V"])
        assert (shears.max(axis=0) <= found.max.V + 1e-6).all()
        assert (shears.min(axis=0) >= found.min.V - 1e-6).all()


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("kind", ["plane", "grid"])
def test_an_axle_on_a_kink_of_the_axis(kind, order):
    """A cantilever of two straight legs of 6 m. In a grid, an eccentric load's torque turns at the kink."""
    points = [[0, 0], [3, 0], [6, 0], [7.8, 2.4], [9.6, 4.8]]
    axis = {"type": "nurbs", "degree": 2, "points": points[::order], "knots": [0, 0, 0, 0.5, 0.5, 1, 1, 1]}
    cart = {"path": "deck", "axles": [100, 150, 100], "spacings": [3.6, 6], "eccentricity": 2.0 * (kind == "grid")}
    tables = {
        "kind": kind,
        "sections": {"s": SECTION},
        "nodes": {"A": [-6, 0], "B": points[0], "C": points[-1]},
        "members": {"arm": {"nodes": ["A", "B"], "section": "s"}},
        "supports": {"A": "fixed"},
        "paths": {"deck": ["arm", "bent"]},
        "traffic": {"cart": cart, "lane": {"path": "deck", "axles": [50]}},
        "combinations": {"both": {"cart": 1, "lane": 1}},
    }
    tables["members"]["bent"] = {"nodes": ["B", "C"][::order], "section": "s", "axis": axis}
    result, extremes = tmm.Model.from_dict(tables).solve(), []
    forces = ["N" if kind == "plane" else "T", "V", "M"]
    for name in ("cart", "both"):
        for member, at, side in (("arm", 0, "after"), ("bent", 0.5, "before"), ("bent", 0.5, "after")):
            extremes += listed(member, result.envelope(name).at(member, at, side=side, quantities=forces))
    assert_reproduced(tables, extremes)


def test_a_loading_that_misses_its_value_is_never_reported_in_silence(monkeypatch):
    traffic = {"axles": {"path": "deck", "vehicle": "LM1", "lane": 0}, "lane": {"path": "deck", "lane": 27}}
    result = tmm.Model.from_dict(overhang(traffic=traffic, combinations={"c": {"axles": 1, "lane": 1}})).solve()
    monkeypatch.setattr(placements, "_nudged", lambda exact, *_: exact.distances)
    with pytest.warns(tmm.AccuracyWarning, match="traffic 'axles': the loading reported for the extreme .* gives -300"):
        result.envelope("c").at("over", at=1, quantities=["V"])
