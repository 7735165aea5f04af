"""A new model reuses the last one's steps, yet its results are to the last bit those of a cleared memory."""

import copy
import gc
import pickle
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.random_models import KINDS, random_model
from support.small_models import STEEL, close, frame, span

import tmm
from tmm._analysis import recent
from tmm._engine import engine
from tmm._engine.solve import solver

STEPS = ("topology_of", "refuse_mechanism", "mesh_of", "factorise")


@pytest.fixture
def steps_of(monkeypatch):
    """Gives a function that solves a model, and returns the costly steps which that took."""
    counts = Counter()
    for name in STEPS:
        module = solver if name == "factorise" else engine
        step = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given, name=name, step=step: counts.update([name]) or step(*given))

    def solve(model):
        counts.clear()
        model.solve()
        return set(counts)

    return solve


def portal(load=None, section=STEEL, width=6):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (width, 4), "D": (width, 0)}
    members = {"AB": {}, "BC": {"axis": {"type": "parabola", "rise": 1}, "section": section}, "CD": {}}
    return frame(nodes, members, dict.fromkeys("AD", "pinned"), load or {"node": "B", "fx": 5})


def test_each_kind_of_variant_redoes_only_its_own_steps(steps_of):
    assert steps_of(portal()) == set(STEPS)
    assert steps_of(portal({"member": "BC", "qy": -3})) == set()
    assert steps_of(pickle.loads(pickle.dumps(portal()))) == set()
    assert steps_of(portal({"member": "BC", "fy": -3, "at": 0.3})) == {"mesh_of", "factorise"}
    assert steps_of(portal({"member": "BC", "fx": 7, "at": 0.3})) == set()
    assert steps_of(portal()) == {"mesh_of", "factorise"}
    assert steps_of(portal(section=STEEL | {"I": 3e-4})) == {"mesh_of", "factorise"}
    assert steps_of(portal(width=7)) == set(STEPS)
    with ThreadPoolExecutor(1) as other_thread:
        assert other_thread.submit(steps_of, portal(width=7)).result() == set(STEPS)


@pytest.mark.parametrize(
    ("limit", "redone"), [("MOST_MEMBERS", STEPS), ("MOST_STATIONS", STEPS[2:]), ("MOST_SAMPLED_PANELS", STEPS[2:])]
)
def test_what_is_large_is_not_kept(steps_of, monkeypatch, limit, redone):
    monkeypatch.setattr(recent, limit, 0)
    portal().solve()
    assert steps_of(portal()) == set(redone)


def test_a_users_function_is_neither_reused_nor_kept_alive():
    inertia = [0.0]

    def varying(at):
        return inertia[0]

    for inertia[0] in (1e-4, 2e-4):
        tip = span(8, "fixed", None, {"node": "B", "fy": -3}, section=STEEL | {"I": varying}).solve().displacement("B")
        assert tip.uy == close(-3 * 8**3 / (3 * 2e8 * inertia[0]))
    alive = weakref.ref(varying)
    del varying
    gc.collect()
    assert alive() is None


def test_a_new_model_answers_to_its_own_names_and_is_refused_for_its_own_faults():
    for first, second in ("AB", "BA", "PQ"):
        nodes, load = {first: (0, 0), second: (8, 0)}, {"node": second, "fy": -3}
        result = frame(nodes, first + second, {first: "fixed"}, load).solve()
        assert result.reaction(first).mz == close(24) and list(result.to_dict()["cases"]["default"]["members"]) == [
            first + second
        ]
    with pytest.raises(tmm.MechanismError):
        frame(nodes, "PQ", {"P": "pinned"}, load).solve()


def edited(tables, random):
    """Returns the tables with one random change. Most are those of a study, which leave much to reuse."""
    tables = copy.deepcopy(tables)

    def pick(items):
        return list(items)[random.integers(len(items))]

    change, factor = pick(["factor", "factor", "drop", "point", "section", "section", "spring"]), random.uniform(1, 2)
    force = "fy" if tables["kind"] == "plane" else "fz"
    if change == "factor":
        tables["combinations"]["both"]["a"] = factor
    elif change == "drop":
        load = pick(tables["loads"])
        if sum(other["case"] == load["case"] for other in tables["loads"]) > 1:
            tables["loads"].remove(load)
    elif change == "point":
        tables["loads"].append({"case": "a", "member": "s0", force: factor, "at": factor - 1})
    elif change == "section":
        section = pick(tables["sections"].values())
        section["E"] = section["E"] * factor if isinstance(section["E"], float) else section["E"]
    else:
        tables["supports"].setdefault("n1", {"springs": {force.replace("f", "u"): 1e3 * factor}})
    return tables


def outcome(tables, look_first):
    """Returns all the results as text, which has every bit; and again after an edit, which borrows from the first."""
    model = tmm.Model.from_dict(tables)
    if look_first:
        model._snapshot().structure()
    first = model.solve().to_dict()
    memory = recent._memory.engine
    model.load(case="b", member="s0", at=0.4321, **{"fy" if tables["kind"] == "plane" else "fz": 3.0})
    second = model.solve().to_dict()
    recent._memory.engine = memory
    return repr((first, second))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_random_variants_have_every_bit_that_they_have_with_a_cleared_memory(seed, kind):
    random, variants = np.random.default_rng(seed), [random_model(seed, kind)]
    for _ in range(6):
        variants.append(edited(variants[-1], random))
    looks = (random.random(len(variants)) < 0.25).tolist()
    in_a_row = list(map(outcome, variants, looks))
    for tables, look_first, found in zip(variants, looks, in_a_row, strict=True):
        recent.forget()
        assert outcome(tables, look_first) == found
