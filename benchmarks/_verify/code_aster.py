"""Frames and beams from Code_Aster's validation manual, with its figures. docs/verification.md has the notes."""

import math

from tmm._model import Model
from tmm.benchmarks._verify.family import Comparisons, family, one_by_one
from tmm.benchmarks._verify.small_frames import alike, frame

_RECOMPUTED = 1e-7  # the limit for figures that were worked out anew, to eight digits


@family("Code_Aster SSLL14", 5e-5)
def aster_gable_frame() -> Comparisons:
    post = {"E": 2.1e11, "I": 5e-4, "inextensible": True}
    loads = [
        {"case": "rafter", "member": "D-C", "qy": -3000},
        {"case": "ridge", "node": "C", "fy": -20000},
        {"case": "eave", "node": "D", "fx": -10000},
        {"case": "couple", "node": "D", "mz": -100000},
    ]
    result = frame(
        {"A": [0, 0], "D": [0, 8], "C": [10, 12], "E": [20, 8], "B": [20, 0]},
        alike("A-D E-B", post) | alike("D-C C-E", post | {"I": 2.5e-4}),
        {"A": "pinned", "B": "pinned"},
        loads=loads,
    ).solve()
    for case, ridge, foot in (
        ("rafter", {"ux": 0.0110476, "uy": -0.0124228}, {"fx": 5175.37, "fy": 24233.2}),
        ("ridge", {"uy": -0.0149733}, {"fx": 4881.48}),
        ("eave", {"ux": -0.0300095, "uy": -0.00299466}, {"fx": 5976.30}),
        ("couple", {"ux": 0.0273532, "uy": -0.00121564}, {"fx": 4576.40}),
    ):
        for key, printed in ridge.items():
            yield f"{case}, {key} at the ridge", result[case].displacement("C")[key], printed
        for key, printed in foot.items():
            yield f"{case}, {key} at the foot", result[case].reaction("A")[key], printed, 1e-5


def _hovgaard_pipe() -> Model:
    """Two elbows in different planes, whose flattening is allowed for by a smaller inertia."""
    steel = {"E": 1.658e11, "nu": 0.3, "density": 13404.106, "alpha": 1.288e-5}
    pipe = steel | {"A": 3.439e-3, "Asy": 1.7195e-3, "Asz": 1.7195e-3, "Iy": 1.377e-5, "Iz": 1.377e-5, "J": 2.754e-5}
    elbow, radius = pipe | {"Iy": 5.887e-6, "Iz": 5.887e-6}, 0.922
    corner = radius * (1 - math.sqrt(0.5))  # from the middle of an elbow to each of its tangents
    nodes = {
        "1": [0, -2.75, -3.69],
        "3": [0, -2.75, -radius],
        "5": [0, radius - 2.75, 0],
        "9": [0, -radius, 0],
        "11": [radius, 0, 0],
        "15": [1.96, 0, 0],
    }
    members = alike("1-3 5-9 11-15", pipe)
    members |= alike("3-5", elbow, axis={"type": "arc", "through": [0, corner - 2.75, -corner]})
    members |= alike("9-11", elbow, axis={"type": "arc", "through": [corner, -corner, 0]})
    loads = [
        {"case": "weight", "gravity": [0, 0, -9.81]},
        {"case": "heat", "member": list(members), "temperature": 472.22},
    ]
    return frame(nodes, members, {"1": "fixed", "15": "fixed"}, loads=loads)


@family("Code_Aster SSLL101, Hovgaard's pipe", 1e-3)
def aster_pipe() -> Comparisons:
    result = _hovgaard_pipe().solve()
    for case, node, printed in (
        ("weight", "3", (-1.658e-4, -2.040e-5, -8.010e-6)),
        ("weight", "5", (-2.397e-4, 1.777e-4, -2.681e-4)),
        ("weight", "9", (-1.278e-4, 1.774e-4, -4.977e-4)),
        ("heat", "3", (-0.0061418, -0.01309, 0.016799)),
        ("heat", "5", (-0.010302, -0.008132, 0.019723)),
        ("heat", "9", (-0.012238, -0.002633, 0.012262)),
    ):
        moved = result[case].displacement(node)
        yield from one_by_one(f"{case}, node {node}", (moved.ux, moved.uy, moved.uz), printed)


@family("Code_Aster SDLX02, Hovgaard's pipe", 5e-3)
def aster_pipe_modes() -> Comparisons:
    yield from one_by_one("frequencies", _hovgaard_pipe().modes(3).frequencies, (10.360712, 19.72455, 25.213585))


@family("Code_Aster SSLL105", 7.7e-3)
def aster_angle_buckling() -> Comparisons:
    model = frame(
        {"A": [0, 0, 0], "B": [240, 0, 0], "C": [240, -240, 0]},
        alike("A-B B-C", {"E": 71240, "nu": 0.3, "A": 18, "Iy": 0.54, "Iz": 1350, "J": 2.16}),
        {"A": "fixed"},
        loads=[{"case": "away", "node": "C", "fx": 1}, {"case": "toward", "node": "C", "fx": -1}],
    )
    yield "force away from the clamp", model.buckling("away").factors[0], 1.088, 1e-3
    yield "force toward the clamp", model.buckling("toward").factors[0], 0.68


@family("Code_Aster SDLL01", 4e-3)
def aster_short_beam() -> Comparisons:
    section = {"E": 2e11, "nu": 0.3, "density": 7800, "shape": "rectangle", "b": 0.1, "h": 0.2, "As": 0.016993508}
    model = frame({"A": [0, 0], "B": [1, 0]}, alike("A-B", section), {"A": "pinned", "B": "roller"})
    found = model.modes(6).frequencies
    yield from one_by_one("frequencies", found, (431.555, 1265.924, 1498.295, 2870.661, 3797.773, 4377.837))
    yield "first root of Timoshenko's equation", found[0], 431.88183, _RECOMPUTED
    yield "fourth root of Timoshenko's equation", found[5], 4361.2514, _RECOMPUTED


@family("Code_Aster SDLL09", 4e-4)
def aster_tapered_beam() -> Comparisons:
    taper = [0.04, 0.01]
    section = {"E": 2e11, "density": 7800, "shape": "rectangle", "b": taper, "h": taper, "inextensible": True}
    found = frame({"A": [0, 0], "B": [1, 0]}, alike("A-B", section), {"A": "fixed"}).modes(5).frequencies
    yield from one_by_one("frequencies", found, (54.18, 171.94, 384.40, 697.24, 1112.28))
    yield "first frequency by Ritz's method", found[0], 54.188721, _RECOMPUTED
    yield "fourth frequency by Ritz's method", found[3], 697.428504, _RECOMPUTED


@family("Code_Aster SDLL15, second case", 4e-4)
def aster_eccentric_mass() -> Comparisons:
    tube = {"E": 2.1e11, "nu": 0.3, "density": 7800, "shape": "tube", "d": 0.35, "t": 0.015}
    members = alike("A-M", tube, offset_end=[0, -1, 0])
    model = frame({"A": [0, 0, 0], "M": [10, 1, 0]}, members, {"A": "fixed"}, masses={"M": 1000})
    printed = (1.636, 1.642, 13.46, 13.59, 28.90, 31.96, 61.62, 63.93)
    yield from one_by_one("frequencies", model.modes(8).frequencies, printed)


@family("Code_Aster SDLX01", 3e-3)
def aster_two_storeys() -> Comparisons:
    strip = {"E": 2.1e11, "density": 7800, "shape": "rectangle", "b": 0.029, "h": 0.0048}
    model = frame(
        {"A": [0, 0], "B": [0.6, 0], "C": [0, 0.36], "D": [0.6, 0.36], "E": [0, 0.81], "F": [0.6, 0.81]},
        alike("A-C C-E B-D D-F C-D E-F", strip),
        {"A": "fixed", "B": "fixed"},
    )
    printed = (8.8, 29.4, 43.8, 56.3, 96.2, 102.6, 147.1, 174.8, 178.8, 206.0, 266.4, 320.0, 335.0)
    yield from one_by_one("frequencies", model.modes(13).frequencies, printed)
