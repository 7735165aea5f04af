"""What the author of an element meets: theories that are not built in, and the usual slips."""

import math

import numpy as np
import pytest
from support.small_models import close, span

import tmm
from tmm.elements import Beam, Element, Equation, State

SECTION = {"E": 100.0, "A": 1.0, "I": 2.0}
SOUND = {("ux", "ux"): 0.01, ("rz", "rz"): 0.005}


class Pasternak(Beam):
    kinds = ("plane",)
    properties = ("kw", "kp")

    def equation(self, p):
        return Equation(super().equation(p).flexibility, stiffness={("uy", "uy"): p.kw, ("rz", "rz"): p.kp})


def test_a_beam_on_pasternaks_foundation_follows_its_sine_series():
    k = math.pi / 6
    stiffness = 200 * k**4 + 7 * k**2 + 5
    loads = {"case": "q", "qy": lambda at: np.sin(np.pi * at)}, {"case": "p", "node": "B", "fx": -1}
    model = span(6, "pinned", "roller", *loads, section=SECTION | {"kw": 5, "kp": 7}, element=Pasternak)
    assert model.solve()["q"].at("AB", 0.5).uy == close(1 / stiffness)
    assert model.buckling("p").factors[0] == close(stiffness / k**2, 1e-10)


SLIPS = {
    "return Equation": lambda p: SOUND,
    "by pairs of displacements": lambda p: Equation({"ux": 1.0, "rz": 1.0}),
    "give a dictionary": lambda p: Equation(np.eye(3)),
    "one for each place": lambda p: Equation(SOUND | {("uy", "uy"): p.curvature}),
    "Iz in a plane model": lambda p: Equation(SOUND | {("rz", "rz"): 1 / p.I}),
    "Asy in a plane model": lambda p: Equation(SOUND | {("uy", "uy"): 1 / p.get("As", np.inf)}),
    "did you mean 'density'": lambda p: Equation(SOUND, stiffness={("uy", "uy"): p.get("desnity", 0.0)}),
    "add it to the element's properties": lambda p: Equation(SOUND, stiffness={("uy", "uy"): p.undeclared}),
    "flexibility stores negative energy": lambda p: Equation(SOUND | {("ux", "rz"): 0.0071}),
    "stiffness stores negative energy": lambda p: Equation(SOUND, stiffness={("ux", "uy"): 1.0}),
    "the equation of element 'Mine'": lambda p: Equation(SOUND, stiffness={("uy", "uy"): -5.0}),
}


@pytest.mark.parametrize("words", SLIPS)
def test_slips_in_an_equation(words):
    element = type("Mine", (Element,), {"equation": staticmethod(SLIPS[words])})
    with pytest.raises(tmm.ModelError, match=words):
        span(6, "fixed", None, {"qy": 1}, section=SECTION, element=element).solve()


def test_prestress_names_its_forces_as_in_space():
    element = type("Mine", (Beam,), {"prestress": lambda self, p, forces: {("rz", "rz"): forces["M"]}})
    with pytest.raises(tmm.ModelError, match=r"'M'.*Mz"):
        span(6, "fixed", None, {"qx": -1}, element=element).buckling()


@pytest.mark.parametrize(
    ("declared", "words"),
    [
        ({"properties": "kw"}, "give a tuple"),
        ({"properties": ("curvature",)}, "taken"),
        ({"kinds": ("plain",)}, "did you mean 'plane'"),
        ({"states": State("w", "fw", "W")}, "give a tuple"),
        ({"states": ("w",)}, "give a tuple"),
        ({"states": (State("w", "fx", "W"),)}, "'fx'; that name is taken"),
        ({"states": (State("w", "fw", "w"),)}, "'w'; that name is taken"),
        ({"states": (State("w", "fw", "W", sign=2),)}, "give 1 or -1"),
    ],
)
def test_slips_in_the_declarations(declared, words):
    with pytest.raises(tmm.ModelError, match=words):
        type("Mine", (Element,), declared)
