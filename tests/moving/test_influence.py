"""Influence lines against closed forms and direct solves."""

import numpy as np
import pytest
from support.compare import case_sizes
from support.decks import Deck, girder, random_deck, with_loads
from support.random_models import KINDS, LOADS, random_model
from support.small_models import close, frame, span

import tmm
from tmm.elements import Arc


def read(response, name, quantity, probes):
    if name in probes:
        return response.probe(name)[quantity]
    reaction = response.reaction(name)
    return reaction[quantity] if quantity in reaction else response.displacement(name)[quantity]


def wanted_of(tables, response):
    wanted = [(probe, quantity) for probe in tables["probes"] for quantity in response.probe(probe)]
    for node in tables["supports"]:
        defined = [name for name, value in response.displacement(node).items() if value is not None]
        wanted += [(node, quantity) for quantity in (*response.reaction(node), *defined)]
    return wanted


def assert_lines_match(lines, wanted, distances, responses, tables):
    direct = np.array([[read(response, *pair, tables["probes"]) for response in responses] for pair in wanted])
    found = np.array([line(distances) for line in lines])
    moves = np.array([quantity[0] in "urw" for _, quantity in wanted])
    # The wanted values may all be zero, as at a fixed end, so that the whole cases give the scale.
    force, displacement = np.max([case_sizes(response, tables["members"]) for response in responses], axis=0)
    assert force > 1e-3 and displacement > 1e-9
    assert np.abs(found - direct)[moves].max() <= 1e-10 * displacement
    assert np.abs(found - direct)[~moves].max() <= 1e-10 * force


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_an_ordinate_equals_a_direct_solve(seed, kind):
    tables = random_deck(seed, kind)
    deck = Deck(tables)
    places = [deck.place(d) for d in np.random.default_rng(seed).uniform(0, deck.length, 5)]
    places += [tables["probes"][name] for name in ("inside", "start", "end")]
    model = with_loads(tables, [{"case": i, **place, **deck.down(1)} for i, place in enumerate(places)])
    responses = list(model.solve().cases.values())
    wanted = wanted_of(tables, responses[0])
    distances = [deck.distance(**place) for place in places]
    for source in (model, with_loads(tables, [])):  # on the factorisation of the solve, and on a fresh one
        assert_lines_match(source.influences("deck", wanted), wanted, distances[:6], responses[:6], tables)
    # Beside a release, a distance does not say which member a load is on, unless the probe is there.
    for probe, case in (("start", 6), ("end", 7)):
        own = [pair for pair in wanted if pair[0] == probe]
        cases = [*range(6), case]
        places, solved = [distances[i] for i in cases], [responses[i] for i in cases]
        assert_lines_match(model.influences("deck", own), own, places, solved, tables)


@pytest.mark.parametrize("load", ["along", "across", "torque", "eccentric", (1.0, -2.0, 0.5)])
@pytest.mark.parametrize("seed", range(3))
def test_other_unit_loads_equal_a_direct_solve(seed, load):
    tables = random_deck(seed, "space")
    deck, loads = Deck(tables), []
    distances = np.random.default_rng(seed).uniform(0, deck.length, 4)
    for i, distance in enumerate(distances):
        place = deck.place(distance)
        row = deck.names.index(place["member"])
        heading = deck.axes[row].frames(np.array([place["at"]]))[0][:, 0] * (-1 if deck.backward[row] else 1)
        level = heading * [1, 1, 0] / np.hypot(*heading[:2])
        left, none = np.array([-level[1], level[0], 0]), np.zeros(3)
        actions = {"along": (level, none), "across": (left, none), "torque": (none, heading)}
        force, moment = (actions | {"eccentric": ([0, 0, -1], -1.5 * level)}).get(load, (load, none))
        loads.append({"case": i, **place, **dict(zip(LOADS["space"], [*force, *moment], strict=True))})
    model = with_loads(tables, loads)
    responses = list(model.solve().cases.values())
    wanted = wanted_of(tables, responses[0])
    lines = model.influences("deck", wanted, **({"eccentricity": 1.5} if load == "eccentric" else {"load": load}))
    assert_lines_match(lines, wanted, distances, responses, tables)


@pytest.mark.parametrize("kind", KINDS)
def test_cross_beams_pass_the_load_to_the_nodes(kind):
    tables = random_deck(3, kind)
    deck = Deck(tables)
    tables["paths"]["deck"] = {"members": deck.names, "transfer": "nodes"}
    nodes = list(tmm.Model.from_dict(tables).influence("deck", "n0", next(iter(deck.down(1)))).nodes)
    loads = [{"node": nodes[0], **deck.down(0.75)}, {"node": nodes[1], **deck.down(0.25)}]
    model = with_loads(tables, loads)
    response = model.solve()["default"]
    wanted = wanted_of(tables, response)
    assert_lines_match(model.influences("deck", wanted), wanted, [deck.spans[0] / 4], [response], tables)


def test_members_with_offsets_off_the_path_and_rigid_zones_on_it():
    model = span(10, "pinned", "roller", offset_start=[1, 0.4], offset_end=[-2, 0.4])
    model.path("deck", "AB")
    model.probe("p", "AB", x=4)
    line = model.influence("deck", "p", "M")
    assert line.length == close(10)
    assert line([0.5, 4, 9]) == close(np.array([0.5 * 0.6, 2.4, 0.4]))
    tables = random_model(5, "plane")
    assert tmm.Model.from_dict(tables | {"paths": {"deck": ["s0", "s1"]}}).influence("deck", "n0", "fy").length > 8


def test_the_shear_line_of_a_beam_with_an_overhang():
    model = girder(10, overhang=3)
    model.probe("p", "m0", x=4)
    line = model.influence("deck", "p", "V")
    assert [dict(jump) for jump in line.jumps] == [close({"position": 4, "before": -0.4, "after": 0.6})]
    assert (line(4), line(4, "before"), line(4, "after"), line(13), line(13.01), line(-1)) == close(
        (-0.4, -0.4, 0.6, -0.3, 0, 0)
    )
    assert line.zeros == close(np.array([4.0, 10.0]))
    assert (dict(line.max), dict(line.min)) == (
        close({"value": 0.6, "position": 4}),
        close({"value": -0.4, "position": 4}),
    )
    assert (line.positive_area, line.negative_area) == close((1.8, -0.8 - 0.45))
    assert dict(line.nodes) == close({"0": 0, "1": 10, "2": 13}, zero=1e-14)
    distances, values = line.sample(14)
    assert values[distances == 4] == close(np.array([-0.4, 0.6]))


def test_the_pier_moment_of_two_spans_is_least_at_an_irrational_place():
    model = girder(20, 20)
    model.probe("pier", "m0", at=1)
    line = model.influence("deck", "pier", "M")
    assert dict(line.min) == close({"value": -20 / (6 * np.sqrt(3)), "position": 20 / np.sqrt(3)})
    assert (line.jumps, list(line.zeros)) == ((), [])
    assert line.negative_area == close(-(20**2) / 8)


def test_the_thrust_of_a_semicircle_is_right_up_to_its_vertical_springings():
    model = span(8, "pinned", "pinned", section={"E": 3e7, "I": 0.002, "inextensible": True}, axis=Arc(rise=4))
    model.path("deck", "AB")
    x = np.array([0, 1e-6, 1e-3, 0.3, 4, 7.9, 8 - 1e-6, 8])
    assert model.influence("deck", "A", "fx")(x) == close((1 - (x / 4 - 1) ** 2) / np.pi, zero=1e-12)
    # A horizontal load's line has a square root there.
    model.load(member="AB", fx=1, x=1e-4)
    assert model.influence("deck", "A", "fy", load="along")(1e-4) == close(model.solve().reaction("A").fy, 1e-9)


def test_inextensible_members_between_walls_share_a_load_by_their_lengths():
    section = {"E": 2e8, "I": 1e-4, "inextensible": True}
    model = frame(
        {"A": (0, 0), "B": (3, 0), "C": (8, 0)}, "AB BC", {"A": "fixed", "B": "roller", "C": "fixed"}, section=section
    )
    model.path("deck", ["AB", "BC"])
    model.probe("p", "BC", x=5)
    x = np.array([1.0, 4.0, 7.0])
    assert model.influence("deck", "A", "fx", load="along")(x) == close(x / 8 - 1)
    assert model.influence("deck", "p", "N", load="along")(x) == close((x > 5) - x / 8)


@pytest.mark.parametrize("quantity", ["stress_top", "stress_bottom", "kern_top", "kern_bottom"])
def test_fibre_lines_follow_from_the_section_forces(quantity):
    section = {"E": 3e7, "shape": "rectangle", "b": 1, "h": [1.2, 0.6, 1.2]}
    model = span(20, "fixed", "fixed", {"fy": -1, "x": 7}, section=section, axis={"type": "parabola", "rise": 4})
    model.path("deck", "AB")
    model.probe("crown", "AB", at=0.5)
    forces = model.solve().probe("crown")
    axial, bending = forces.N / 0.6, forces.M / (0.6**2 / 6)
    expected = {"stress_top": axial - bending, "stress_bottom": axial + bending}
    expected |= {"kern_top": forces.M + forces.N * 0.1, "kern_bottom": forces.M - forces.N * 0.1}
    assert model.influence("deck", "crown", quantity)(7) == close(expected[quantity], 1e-10)


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda model: model.path("p", ["AB", "CD"]), "'p'.*broken.*'AB'.*'CD'"),
        (lambda model: model.path("p", ["AB", "BC"]), "'p'.*'BC'.*no length in plan"),
        (lambda model: model.path("p", ["AB", "AB"]), "twice"),
        (lambda model: model.path("p", ["AX"]), "unknown member 'AX'"),
        (lambda model: model.influence("dek", "A", "fy"), "unknown path 'dek'.*'deck'"),
        (lambda model: model.influence("deck", "nowhere", "M"), "unknown probe or node 'nowhere'"),
        (lambda model: model.influence("deck", "B", "fy"), "'B' has no support"),
        (lambda model: model.influence("deck", "A", "M"), "quantity is 'M'"),
        (lambda model: model.influence("deck", "A", "fy", load="torque"), "load is 'torque'"),
        (lambda model: model.influence("deck", "A", "fy", eccentricity=1), "eccentricity"),
        (lambda model: model.influence("deck", "A", "fy")(float("nan")), "distance"),
        (lambda model: model.traffic("t", "deck", axles=[1, 2, 3], spacings=[2]), "'t'.*3 axles need 2"),
        (lambda model: model.traffic("t", "road", lane=3), "'t'.*unknown path 'road'"),
        (lambda model: model.traffic("t", "deck", vehicle="HL-93"), "'t'.*units"),
        (lambda model: model.traffic("t", "deck", vehicle="HL-94"), "did you mean 'HL-93'"),
    ],
)
def test_refusals_name_the_item(act, words):
    model = frame({"A": (0, 0), "B": (4, 0), "C": (4, 3), "D": (9, 3)}, "AB BC CD", {"A": "fixed"})
    model.path("deck", ["AB"])
    with pytest.raises(tmm.ModelError, match=words):
        act(model)
