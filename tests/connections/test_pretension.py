"""Members that are stressed to a stated force."""

import json

import numpy as np
import pytest

import tmm

EI, ROD = 8e4, 5 / 4e4
NEAR, FAR = 4**2 * 8**2 / (3 * 12 * EI), 4 * 4 * (12**2 - 4**2 - 4**2) / (6 * 12 * EI)


def hung_beam(**forces):
    """A beam of 12 m, with a hanger at each third."""
    model = tmm.Model("plane", units={"force": "kN", "length": "m"})
    model.section("beam", E=2e8, A=0.01, I=4e-4, density=7.85)
    model.section("rod", E=2e8, A=0.0002, density=7.85)
    model.node("A", 0, 0, support="pinned")
    model.node("B", 12, 0, support="roller")
    model.chain("G", [[0, 0], [4, 0], [8, 0], [12, 0]], "beam", "A", "B")
    for i in (1, 2):
        model.node(f"T{i}", 4 * i, 5, support="pinned")
        model.member(f"h{i}", f"G.{i}", f"T{i}", "rod", element="bar")
    model.load(case="dead", member="G", qy=-10)
    model.load(case="dead", member="h1", qy=-2)
    for member, force in forces.items():
        model.load(case="dead", member=member, pretension=force)
    model.load(case="live", node="G.2", fy=-50)
    model.combination("ultimate", dead=1.2, live=1.5)
    return model


def forces(response):
    return np.array([response.at(name, 0.5).N for name in ("h1", "h2")])


def test_two_hangers_by_the_force_method():
    result = hung_beam(h1=60, h2="0.03 MN").solve()
    share = np.linalg.solve([[NEAR + ROD, FAR], [FAR, NEAR + ROD]], [FAR, NEAR])
    sag = 10 * 4 * (12**3 - 2 * 12 * 4**2 + 4**3) / (24 * EI)
    np.testing.assert_allclose(forces(result["dead"]), [60, 30], rtol=1e-12)
    assert pytest.approx(55, rel=1e-12) == result["dead"].at("h1", 0).N
    assert result["dead"].displacement("G.1").uy == pytest.approx(55 * NEAR + 30 * FAR - sag, rel=1e-11)
    np.testing.assert_allclose(forces(result["live"]), 50 * share, rtol=1e-12)
    np.testing.assert_allclose(forces(result["ultimate"]), [72, 36] + 75 * share, rtol=1e-12)


def test_it_acts_as_its_strain_in_every_analysis(tmp_path):
    tuned, strained = hung_beam(h2=30), hung_beam()
    # With h2 cut and pulled by 30, h1 carries `near` at its foot, and the gap in h2 is its lack of fit.
    sag = 10 * 4 * (12**3 - 2 * 12 * 4**2 + 4**3) / (24 * EI)
    near = (sag - 30 * FAR - 5 * ROD) / (NEAR + ROD)
    strained.load(case="dead", member="h2", strain=(sag - near * FAR - 30 * NEAR - 30 * ROD) / 5)
    answers = []
    for model in (tuned, strained):
        model.load(case="dead", node="B", fx=-500)
        model.path("deck", "G")
        model.traffic("axle", "deck", axles=[100])
        model.combination("rare", dead=1.1, axle=1)
        worst = model.solve().envelope("rare").at("G.1", 0.5).max.M
        answers.append(
            [
                worst.value,
                *model.buckling("dead").factors,
                *forces(model.solve(cases=["ultimate"])["ultimate"]),
            ]
        )
        for load in worst.loads("again"):
            model.load(**load)
        assert pytest.approx(worst.value, rel=1e-11) == model.solve()["again"].at("G.1", 0.5).M
    np.testing.assert_allclose(*answers, rtol=1e-9)
    tuned.solve().report(tmp_path / "r.html")
    assert "pretension" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_forces_are_reached_in_second_order_too():
    model = hung_beam(h1=60, h2=10)
    model.load(case="dead", node="B", fx=-3000)
    model.combination("same", dead=1)
    np.testing.assert_allclose(forces(model.solve(True, cases=["same"])["same"]), [60, 10], rtol=1e-9)
    worst = model.solve(True).envelope("ultimate").at("G.1", 0.5).max.M
    for load in worst.loads("again"):
        model.load(**load)
    assert pytest.approx(worst.value, rel=1e-9) == model.solve(True)["again"].at("G.1", 0.5).M


def test_the_thrust_of_an_arch_can_be_set():
    model = tmm.Model("plane")
    model.section("s", E=3e7, A=1, I=0.05, inextensible=True)
    model.node("A", 0, 0, support="pinned")
    model.node("B", 20, 0, support="pinned")
    model.member("arch", "A", "B", "s", axis={"type": "parabola", "rise": 4})
    model.load(member="arch", qy=-10, per="projection")
    model.load(member="arch", pretension=-100)
    assert pytest.approx(10 * 20**2 / 8 - 100 * 4, rel=1e-11) == model.solve().at("arch", 0.5).M


def test_statics_fixes_the_force():
    with pytest.raises(tmm.ModelError, match=r"case 'dead': statics fixes the N of member 'G.1', so"):
        hung_beam(h1=60, **{"G.1": 5}).solve()
    tied = hung_beam(h1=60, **{"G.0": 5, "G.1": 5})
    tied.remove("support", "B")
    tied.support("B", "pinned")
    with pytest.raises(tmm.ModelError, match=r"statics fixes the N of members 'G.0', 'G.1', each"):
        tied.solve()


def test_refusals():
    model = hung_beam(h1=60)
    with pytest.raises(tmm.ModelError, match=r"at is .*leave out the place"):
        model.load(member="h2", pretension=5, at=[0, 0.5])
    with pytest.raises(tmm.ModelError, match=r"pretension is \[1, 2\]"):
        model.load(member="h2", pretension=[1, 2])
    model.load(case="dead", member=["h1", "h2"], pretension=5)
    with pytest.raises(tmm.ModelError, match="member 'h1' is given a pretension twice"):
        model.solve()


def test_a_zero_in_a_table_is_neither_dropped_nor_guessed(tmp_path):
    (tmp_path / "loads.csv").write_text("member,strain,pretension\nh1,-0.001,0\n")
    with pytest.raises(tmm.ModelError, match=r"line 2.*pretension is 0.*leave the cell empty"):
        tmm.read(with_loads_file(tmp_path))


def with_loads_file(folder):
    path = folder / "m.json"
    path.write_text(json.dumps(hung_beam().to_dict() | {"loads": "loads.csv", "combinations": {}}))
    return path
