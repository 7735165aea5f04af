"""An edit redoes only what it touches, and gives the answer of a fresh model. Solved cases can be added."""

from collections import Counter

import numpy as np
import pytest
from support.random_models import KINDS, random_model
from support.small_models import STEEL, close, frame, span

import tmm
from tmm._definition.changes import changes_between
from tmm._engine import engine
from tmm._engine.panels import mesh, subdivision
from tmm._engine.recovery.case_sum import CaseSum
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._engine.solve import solver

ARCH = {"axis": {"type": "parabola", "rise": 2}}
PLACES = np.linspace(0, 1, 8)


@pytest.fixture
def work(monkeypatch):
    """Counts the calls of each costly step, and for collocation the members."""
    counts = Counter()

    def count(module, name, amount=lambda *_: 1):
        step = getattr(module, name)

        def counted(*arguments):
            counts[name] += amount(*arguments)
            return step(*arguments)

        monkeypatch.setattr(module, name, counted)

    count(engine, "topology_of")
    count(solver, "factorise")
    count(mesh, "collocate", lambda resolved, _: len(resolved.members))
    count(subdivision, "sample")
    return counts


def three_arches(middle=STEEL):
    nodes = {name: (10 * i, 0) for i, name in enumerate("ABCD")}
    members = {"AB": ARCH, "BC": ARCH | {"section": middle}, "CD": ARCH}
    return frame(nodes, members, dict.fromkeys("ABCD", "pinned"), {"member": "AB", "qy": -2})


def assert_as_fresh(model):
    result, fresh = model.solve(), tmm.Model.from_dict(model.to_dict()).solve()
    for name, response in fresh.cases.items():
        forces = np.abs(response.end_forces).max()
        assert result[name].end_forces == close(response.end_forces, zero=1e-10 * forces)
        for member in model.members:
            ours, theirs = (np.array(list(r.at(member, PLACES).values())) for r in (result[name], response))
            assert ours == close(theirs, zero=1e-10 * forces)


def test_new_loads_keep_the_topology_the_factorisation_and_the_other_members_panels(work):
    model = three_arches()
    model.solve()
    work.clear()
    model.load(case="even", member="CD", qy=-1)
    model.solve()
    assert not work
    model.load(case="point", member="BC", fy=-5, at=0.31)
    model.solve()
    assert (work["topology_of"], work["factorise"], work["collocate"]) == (0, 0, 1)
    assert_as_fresh(model)


def test_a_new_support_or_member_keeps_the_other_members_panels(work):
    model = three_arches()
    model.solve()
    work.clear()
    model.remove("support", "A")
    model.support("A", "fixed")
    model.solve()
    assert (work["topology_of"], work["factorise"], work["collocate"]) == (1, 1, 0)
    model.member("again", "A", "B", "s", axis={"type": "arc", "rise": 3})
    model.solve()
    assert work["collocate"] == 1
    assert_as_fresh(model)


def test_one_changed_section_redoes_its_member_alone(work):
    before, after = three_arches(), three_arches(STEEL | {"I": 3e-4})
    before.solve()
    work.clear()
    after._analysed, after._is_edited = before._analysed, True
    after.solve()
    assert (work["topology_of"], work["factorise"], work["collocate"]) == (0, 1, 1)
    assert_as_fresh(after)


def test_a_new_prestress_keeps_the_topology_and_the_samples(work):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (6, 4), "D": (6, 0)}
    model = frame(nodes, "AB BC CD", dict.fromkeys("AD", "fixed"), {"node": "B", "fx": 20, "fy": -400})
    model.solve(second_order=True)
    assert work["factorise"] > 4
    assert (work["topology_of"], work["sample"]) == (1, 1)


def test_a_users_function_is_called_afresh_after_an_edit():
    inertia = [1e-4]
    model = span(8, "fixed", None, {"node": "B", "fy": -3}, section=STEEL | {"I": lambda at: inertia[0]})
    model.solve()
    inertia[0] = 2e-4
    model.probe("tip", "AB", at=1)
    assert model.solve().displacement("B").uy == close(-3 * 8**3 / (3 * 4e4))


def test_a_moved_node_or_another_axis_counts_as_a_change():
    def geometry(end, rise):
        return span(end, "fixed", None, axis={"type": "parabola", "rise": rise})._snapshot().geometry

    assert changes_between(geometry(8, 2), geometry(8, 2)).same_members.all()
    for other in (geometry(9, 2), geometry(8, 1)):
        changes = changes_between(other, geometry(8, 2))
        assert not changes.same_members.any() and not changes.joined_alike


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_a_model_that_is_solved_after_each_edit_ends_as_a_fresh_one(seed, kind):
    tables = random_model(seed, kind)
    model = tmm.Model.from_dict(tables | {"loads": [], "combinations": {}})
    for load in tables["loads"]:
        model.load(**load)
        model.solve()
    model.remove("case", "a")
    assert_as_fresh(model)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_cases_add_up_to_their_combination_on_the_same_panels_and_on_different_ones(seed, kind):
    tables = random_model(seed, kind)
    apart = [tmm.Model.from_dict(tables).solve(cases=name)[name]._case for name in "ab"]
    solved = tmm.Model.from_dict(tables).solve()
    both, solution = solved["both"]._case, solved["a"]._case.solution
    factors = [tables["combinations"]["both"].get(name, 0) for name in solved.cases]
    members, rows = np.arange(both.geometry.count), np.arange(len(both.supports.nodes))
    nodes, tolerance = np.arange(len(tables["nodes"])), 1e-10 / 4e-15 * both.noise()
    n = both.geometry.state.size
    for total in (CaseSum([(1.35, apart[0]), (-0.8, apart[1])]), SolvedCase(solution.combined(np.array([factors])), 0)):
        assert (np.abs(total.extremes(members) - both.extremes(members))[..., 0] <= tolerance[:, None]).all()
        for t, side in ((0.0, -1), (0.37, 0), (1.0, 1)):
            places = members, np.full(len(members), t), side
            assert (np.abs(total.at(*places) - both.at(*places)) <= tolerance).all()
        assert (np.abs(total.reactions(rows) - both.reactions(rows)) <= tolerance[:n]).all()
        assert (np.abs(total.end_forces() - both.end_forces()) <= tolerance[:n]).all()
        assert (np.abs(total.displacements(nodes) - both.displacements(nodes)) <= tolerance[n:]).all()
