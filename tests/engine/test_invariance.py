"""Random models with every feature: against a second solver, and unchanged when described in another way."""

import copy
import json
import pickle
from functools import cache

import numpy as np
import pytest
from support import member_data, transforms
from support.compare import AS_LENGTHS, against_ritz, difference, forces, motion, reaction, seven
from support.curves import Axis, in_space
from support.member_data import DISPLACEMENTS, DOFS, LOADS
from support.random_models import KINDS, random_model
from support.ritz import Ritz

import tmm

SEEDS = range(4)
every_model = pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in KINDS for seed in SEEDS])


def solved(model, case="both"):
    return tmm.Model.from_dict(model).solve()[case]


@cache
def example(kind, seed):
    model = random_model(seed, kind)
    return model, solved(model)


def at_nodes(response, model):
    """Displacements and reactions, as (nodes, 7)."""
    return (
        np.ma.stack([motion(response.displacement(node)) for node in model["nodes"]]),
        np.array([reaction(response.reaction(node)) for node in model["supports"]]),
    )


def assert_alike(found, expected, tolerance=1e-11):
    for a, b in zip(found, expected, strict=True):
        assert difference([a], [b]) < tolerance


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_an_energy_method(kind, seed):
    model, response = example(kind, seed)
    ritz = Ritz(model, order=26)
    in_displacements, in_forces = against_ritz(response, ritz, ritz.solve("both"))
    assert in_displacements < 1e-11
    assert in_forces < 1e-9  # the reference's forces have half the order of its displacements
    assert response.error < 1e-11


@every_model
def test_reactions_balance_the_loads(kind, seed):
    model = random_model(seed, kind, without=["foundations"])
    response, (x, w) = solved(model), np.polynomial.legendre.leggauss(20)
    actions = [(in_space(model["nodes"][n]), seven(response.reaction(n), LOADS)[:6]) for n in model["supports"]]
    for factor, load in member_data.factored_loads(model, "both"):
        if "node" in load:
            actions.append((in_space(model["nodes"][load["node"]]), factor * seven(load, LOADS)[:6]))
    for name in model["members"]:
        axis = Axis(model, name)
        actions += [(axis.position(at)[0], f) for at, f in member_data.point_loads(model, name, axis, "both")]
        edges = member_data.breaks(model, name, axis)
        at = (edges[:-1, None] + np.diff(edges)[:, None] * (1 + x) / 2).ravel()
        local = member_data.spread_loads(model, name, axis, "both", at)[0][:, :6].reshape(-1, 2, 3)
        lengths = np.outer(np.diff(edges), w).reshape(-1, 1) * axis.length / 2
        actions += zip(
            axis.position(at), (local @ axis.frames(at).swapaxes(1, 2)).reshape(-1, 6) * lengths, strict=True
        )
    about_origin = np.array([[*f[:3], *(f[3:] + np.cross(point, f[:3]))] for point, f in actions])
    assert np.abs(about_origin.sum(axis=0)).max() < 1e-12 * np.abs(about_origin).max()


@every_model
def test_reciprocity_between_places_inside_members(kind, seed):
    model = random_model(seed, kind)
    places = [(member, at, i) for member, at in (("s0", 0.63), ("s1", 0.29)) for i in DOFS[kind]]
    loads = [{"case": str(n), "member": member, "at": at, LOADS[i]: 1} for n, (member, at, i) in enumerate(places)]
    result = tmm.Model.from_dict(model | {"loads": loads, "combinations": {}}).solve()
    matrix = np.array([[case.at(m, at)[DISPLACEMENTS[i]] for m, at, i in places] for case in result.cases.values()])
    roots = np.sqrt(matrix.diagonal())
    assert np.abs((matrix - matrix.T) / np.outer(roots, roots)).max() < 1e-11


@every_model
def test_a_combination_is_the_sum_of_its_cases(kind, seed):
    model, response = example(kind, seed)
    a, b = (at_nodes(solved(model, case), model) for case in "ab")
    assert_alike(at_nodes(response, model), [1.35 * x - 0.8 * y for x, y in zip(a, b, strict=True)])


@every_model
def test_splitting(kind, seed):
    model, response = example(kind, seed)
    halves = solved(transforms.split(model, 0.45))
    assert_alike(at_nodes(halves, model), at_nodes(response, model))
    at = np.array([0.1, 0.43])
    assert difference([forces(halves.at("s1", at / 0.45), kind)], [forces(response.at("s1", at), kind)]) < 1e-11


@every_model
def test_reversal(kind, seed):
    model, response = example(kind, seed)
    backward, at = solved(transforms.reversed_members(model)), np.array([0, 0.13, 0.55, 1])
    assert_alike(at_nodes(backward, model), at_nodes(response, model))
    signs = np.array([1, 1, -1, 1, 1, -1, -1])
    found = [forces(backward.at(member, 1 - at), kind) * signs for member in model["members"]]
    assert difference(found, [forces(response.at(member, at), kind) for member in model["members"]]) < 1e-11


@every_model
def test_shifting(kind, seed):
    model, response = example(kind, seed)
    shift = [310.0, -170.0, 55.0][: len(model["nodes"]["n0"])]
    assert_alike(at_nodes(solved(transforms.moved(model, shift)), model), at_nodes(response, model))


@every_model
def test_turning_in_plan(kind, seed):
    model = random_model(seed, kind, without=["varying", "axes"] * (kind == "plane"))  # these know which way is up
    model["loads"] = [load for load in model["loads"] if "per" not in load or "qz" in load]
    turned = solved(transforms.moved(model, [0.0] * len(model["nodes"]["n0"]), 137.0))
    assert difference([turned.end_forces], [solved(model).end_forces]) < 1e-11


@every_model
@pytest.mark.parametrize(("length", "force"), [(1e3, 1e3), (1e-6, 1e9), (1e9, 1e-12)])
def test_change_of_units(kind, seed, length, force):
    model, response = example(kind, seed)
    displacements, reactions = at_nodes(solved(transforms.in_units(model, length, force)), model)
    powers = length ** np.array([1, 1, 1, 0, 0, 0, -1.0])
    assert_alike([displacements / powers, reactions * powers / (length * force)], at_nodes(response, model))


@pytest.mark.parametrize("kind", ["plane", "grid"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_in_space(kind, seed):
    model = random_model(seed, kind, without=["shapes", "foundations"] * (kind == "plane"))
    if kind == "plane":  # what refers to the upward direction means something else in space
        model["loads"] = [load for load in model["loads"] if "temperature_difference" not in load]
        model = transforms.by_fractions(model)
        for name, member in model["members"].items():
            if "rise" in member.get("axis", {}):
                member["axis"]["bow"] = member["axis"].pop("rise")
            if isinstance(model["sections"][name]["I"], dict):
                model["sections"][name]["I"] = 0.01
    flat, spatial, at = solved(model), solved(transforms.as_space(model)), [0, 0.3, 1]
    assert_alike(at_nodes(spatial, model), at_nodes(flat, model))
    found = [forces(spatial.at(member, at), "space") for member in model["members"]]
    assert difference(found, [forces(flat.at(member, at), kind) for member in model["members"]]) < 1e-11


@every_model
def test_round_trips_lose_nothing(kind, seed, tmp_path):
    given, response = example(kind, seed)
    model = tmm.Model.from_dict(given)
    assert model.to_dict() == {"format": 1, **given} == json.loads(json.dumps(model.to_dict()))
    twins = [tmm.Model.from_networkx(model.to_networkx()), copy.deepcopy(model), pickle.loads(pickle.dumps(model))]
    for name in ("model.toml", "model.json"):
        model.write(tmp_path / name)
        twins.append(tmm.read(tmp_path / name))
    for twin in twins:
        assert twin.to_dict() == model.to_dict()
        assert_alike(at_nodes(twin.solve()["both"], given), at_nodes(response, given), 1e-12)


@every_model
def test_extremes_are_reached_and_never_exceeded(kind, seed):
    model, response = example(kind, seed)
    at = np.linspace(0, 1, 801)
    for member in model["members"]:
        samples, extremes = response.at(member, at), response.extremes(member)
        for sizes, names in (
            (np.abs(forces(samples, kind)).max() * AS_LENGTHS, member_data.force_names(kind).items()),
            (np.abs(motion(samples)).max() / AS_LENGTHS, enumerate(DISPLACEMENTS)),
        ):
            for i, name in (pair for pair in names if pair[1] in samples):
                for sign, found in ((1, extremes.max[name]), (-1, extremes.min[name])):
                    slack = 1e-10 * sizes[i] + 1e-18
                    assert (sign * samples[name]).max() <= sign * found.value + slack, (member, name)
                    sides = ["before"] * (found.at > 0) + ["after"] * (found.at < 1)
                    there = [response.at(member, found.at, side=side)[name] for side in sides]
                    assert np.abs(np.subtract(there, found.value)).min() <= slack, (member, name)
