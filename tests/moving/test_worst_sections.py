"""The worst section of a member, where it hides between the even places. All by statics."""

import pytest
from support.small_models import close

import tmm


def simple_span(section, *, cuts=(), **tables):
    """40 m under one axle of 100, on members g0, g1, ... that end at the cuts. The last has this section."""
    places = [0, *cuts, 40]
    members = {f"g{i}": {"nodes": [f"n{i}", f"n{i + 1}"], "section": "plain"} for i in range(len(cuts) + 1)}
    members[f"g{len(cuts)}"]["section"] = "odd"
    plain = {"E": 2.1e8, "A": 0.05, "h": 1.6, "I": 0.02}
    return tmm.Model.from_dict(
        {
            "kind": "plane",
            "sections": {"plain": plain, "odd": plain | section},
            "nodes": {f"n{i}": [x, 0] for i, x in enumerate(places)},
            "members": members,
            "supports": {"n0": "pinned", f"n{len(cuts) + 1}": "roller"},
            "paths": {"deck": list(members)},
            "traffic": {"t": {"path": "deck", "axles": [100]}},
        }
        | tables
    )


def patch(start, end, usual, there):
    return {"at": [0, start, start, end, end, 1], "values": [usual, usual, there, there, usual, usual]}


def largest_stress(model, member="g0", *names):
    return model.solve().envelope(*names).extremes(member, quantities=["stress_bottom"]).max.stress_bottom


@pytest.mark.parametrize(
    ("section", "at", "per_moment"),
    [
        ({"I": patch(0.401, 0.405, 0.02, 0.014)}, 0.405, 0.8 / 0.014),
        ({"I": patch(0.595, 0.599, 0.02, 0.014)}, 0.595, 0.8 / 0.014),
        ({"h": patch(0.401, 0.401001, 1.6, 2)}, 0.401001, 1 / 0.02),
        ({"I": {"at": [0, 0.401, 0.402, 0.403, 1], "values": [0.02, 0.02, 0.01, 0.02, 0.02]}}, 0.402, 0.8 / 0.01),
        ({"I": lambda at: 0.014 if 0.401 < at < 0.405 else 0.02}, 0.405, 0.8 / 0.014),
    ],
)
def test_a_weak_patch_without_a_load_case(section, at, per_moment):
    found = largest_stress(simple_span(section))
    assert (found.value, found.at) == close((4000 * at * (1 - at) * per_moment, at), 1e-9)


def test_a_weak_patch_on_a_later_member_under_combinations_of_traffic():
    traffic = {"t": {"path": "deck", "axles": [100]}, "q": {"path": "deck", "lane": 5}}
    combinations = {"light": {"t": 1}, "heavy": {"t": 1.5, "q": 2}}
    model = simple_span(
        {"I": patch(0.401, 0.405, 0.02, 0.014)}, cuts=(5, 20), traffic=traffic, combinations=combinations
    )
    found = largest_stress(model, "g2")
    assert (found.value, found.case) == (close(28.02 * 11.98 * (150 / 40 + 5) * 0.8 / 0.014), "heavy")


def test_the_worst_section_may_lie_inside_a_narrow_patch():
    """The moment is even, and both ends of the patch have the usual b h². The least stress is where that is largest."""
    places = [0, 0.401, 0.401, 0.404, 0.404, 1]
    depth, width = ({"at": places, "values": [1, 1, start, 1, 1, 1]} for start in (2, 0.25))
    section = {"shape": "rectangle", "h": depth, "b": width, "A": None, "I": None}
    loads = [{"case": "dead", "node": "n0", "mz": -600}, {"case": "dead", "node": "n1", "mz": 600}]
    model = simple_span(section, loads=loads)
    found = model.solve().envelope("dead").extremes("g0", quantities=["stress_bottom"]).min.stress_bottom
    u = 4 / 9  # where (0.25 + 0.75 u) (2 - u)² is stationary
    assert (found.value, found.at) == close((3600 / ((0.25 + 0.75 * u) * (2 - u) ** 2), 0.401 + 0.003 * u), 1e-8)


def test_a_couple_at_a_step_does_not_meet_the_section_of_the_other_side():
    """The moment falls from 600 to -400 just where the section gets weak."""
    section = {"I": {"at": [0, 0.6, 0.6, 1], "values": [0.02, 0.02, 0.005, 0.005]}}
    model = simple_span(section, loads=[{"case": "dead", "member": "g0", "at": 0.6, "mz": 1000}])
    assert largest_stress(model, "g0", "dead").value == close(600 * 0.8 / 0.02)


def test_a_short_stretch_in_which_one_more_axle_is_on_an_overhang():
    """The second axle fits from 1.21 m on, and within 3 mm an upward load has taken back all that it adds."""
    model = tmm.Model("plane")
    model.section("s", E=3e7, A=1, I=0.1)
    model.node("T", 0, 0)
    model.node("A", 10, 0, support="fixed")
    model.member("over", "T", "A", "s")
    model.path("deck", ["over"])
    model.load(case="lift", member="over", qy=[0, 100_000])
    model.traffic("twins", "deck", axles=[7350, 7350], spacings=[1.21])
    model.combination("both", lift=1, twins=1)
    found = model.solve().envelope("both").extremes("over", quantities=["V"]).min.V
    assert (found.value, found.at) == close((5000 * 1.21**2 - 14_700, 0.121), 1e-8)


def test_without_traffic_every_member_has_the_extremes_of_its_own_combination():
    """The span of 40 m is cut at 10 and 30. "even" has 3 a metre, and "point" has 100 at 15 m."""
    loads = [
        {"case": "even", "member": ["g0", "g1", "g2"], "qy": -3},
        {"case": "point", "member": "g1", "at": 0.25, "fy": -100},
    ]
    model = simple_span({}, cuts=(10, 30), loads=loads, combinations={"a": {"even": 2}, "b": {"point": 1}})
    envelope = model.solve().envelope()
    first, middle, last = map(envelope.extremes, model.members)
    rows = [first.max.M, middle.max.M, middle.min.M, middle.max.V, middle.min.V, last.min.V]
    assert [row.value for row in rows] == close([900, 1200, 375, 62.5, -60, -120])
    assert [row.at for row in rows] == close([1, 0.5, 1, 0, 1, 1])
    assert [row.case for row in rows] == ["a", "a", "b", "b", "a", "a"]
    assert [row.side for row in rows] == ["before", "after", "before", "after", "before", "before"]
    assert middle.min.M.coincident["V"] == close(-37.5)


def test_without_traffic_each_side_of_a_couple_has_its_extreme():
    model = simple_span({}, loads=[{"case": "dead", "member": "g0", "at": 0.6, "mz": 1000}])
    found = model.solve().envelope("dead").extremes("g0", quantities=["stress_top", "M"])
    assert list(found.max) == ["stress_top", "M"]
    assert (found.max.M.value, found.max.M.at, found.min.M.value, found.min.M.at) == close((600, 0.6, -400, 0.6))
    assert (found.max.M.side, found.min.M.side) == ("before", "after")


def test_a_peak_between_the_many_equal_panels_of_a_thin_walled_girder():
    """Under two equal axles the worst section lies a quarter of their spacing from midspan, whatever the torsion."""
    model = tmm.Model("grid")
    model.section("s", E=2e8, G=8e7, I=0.02, J=1e-3, Iw=1e-4)
    model.node("A", 0, 0, support={"fix": ["uz", "rx"]})
    model.node("B", 40, 0, support={"fix": ["uz", "rx"]})
    model.member("g", "A", "B", "s", element="thin_walled")
    model.path("deck", ["g"])
    model.traffic("t", "deck", axles=[100, 100], spacings=[3])
    found = model.solve().envelope().extremes("g", quantities=["M"]).max.M
    assert found.value == close(200 * 19.25**2 / 40)
    assert found.at == close(19.25 / 40, 1e-6)
