"""The structures of straight members that several workloads share, as plain frames in kN, m and t."""

from dataclasses import replace

import numpy as np

from tmm.benchmarks._timing.frame import DOFS, Case, Frame, Nodal, joined, plane_sections

BAY, STOREY, E, G = 6.0, 3.5, 3e7, 1.25e7
STEEL_E, STEEL_G, STEEL_DENSITY, CONCRETE_DENSITY = 2.1e8, 8.1e7, 7.85, 2.5
ARCH_SPAN, ARCH_RISE, DECK_WIDTH = 100.0, 17.0, 10.0


def plane_frame(bays: int) -> Frame:
    """Wind on one side, and a uniform load on every beam."""
    level, line = np.indices((bays + 1, bays + 1))
    number = level * (bays + 1) + line
    columns, beams = joined(number[:-1], number[1:]), joined(number[1:, :-1], number[1:, 1:])
    wind: Nodal = [(node, (10.0, 0.0, 0.0, 0.0, 0.0, 0.0)) for node in number[1:, 0].tolist()]
    return Frame(
        "plane",
        np.column_stack([BAY * line.ravel(), STOREY * level.ravel(), np.zeros(number.size)]),
        np.vstack([columns, beams]),
        plane_sections(E, np.array([0.36, 0.18]), np.array([0.0108, 0.0054])),
        np.repeat([0, 1], [len(columns), len(beams)]),
        dict.fromkeys(number[0].tolist(), DOFS["plane"]),
        [Case(wind, [(list(range(len(columns), len(columns) + len(beams))), (0.0, -20.0, 0.0))])],
    )


def space_frame(bays: int, storeys: int | None = None) -> Frame:
    """Wind along one edge, which twists the building, and a uniform load on every beam."""
    level, row, line = np.indices(((storeys or bays) + 1, bays + 1, bays + 1))
    number = np.arange(level.size).reshape(level.shape)
    columns, floors = joined(number[:-1], number[1:]), number[1:]
    beams = np.vstack([joined(floors[:, :-1], floors[:, 1:]), joined(floors[:, :, :-1], floors[:, :, 1:])])
    wind: Nodal = [(node, (50.0, 20.0, 0.0, 0.0, 0.0, 0.0)) for node in floors[:, 0, 0].tolist()]
    return Frame(
        "space",
        np.column_stack([BAY * line.ravel(), BAY * row.ravel(), STOREY * level.ravel()]),
        np.vstack([columns, beams]),
        np.array([[E, G, 0.3, 0.0124, 0.009, 0.00625], [E, G, 0.18, 0.0037, 0.0054, 0.00135]]),
        np.repeat([0, 1], [len(columns), len(beams)]),
        dict.fromkeys(number[0].ravel().tolist(), DOFS["space"]),
        [Case(wind, [(list(range(len(columns), len(columns) + len(beams))), (0.0, 0.0, -20.0))])],
    )


def building(bays: int = 5, storeys: int = 6) -> Frame:
    return replace(space_frame(bays, storeys), density=CONCRETE_DENSITY)


def massive_frame(bays: int = 50) -> Frame:
    return replace(plane_frame(bays), density=CONCRETE_DENSITY)


def network_arch(panels: int = 20) -> Frame:
    """Two ribs and two ties with cross-beams, top struts and crossed hangers, under the deck, a crowd and wind."""
    x = np.linspace(0, ARCH_SPAN, panels + 1)
    height = 4 * ARCH_RISE * x * (ARCH_SPAN - x) / ARCH_SPAN**2
    points = [(along, y, 0.0) for y in (0.0, DECK_WIDTH) for along in x]
    points += [(along, y, z) for y in (0.0, DECK_WIDTH) for along, z in zip(x[1:-1], height[1:-1], strict=True)]
    tie = np.arange(2 * (panels + 1)).reshape(2, -1)
    rib = tie.copy()
    rib[:, 1:-1] = tie.size + np.arange(2 * (panels - 1)).reshape(2, -1)
    braced = rib[:, panels // 4 : panels + 1 - panels // 4]
    groups = [
        joined(rib[:, :-1], rib[:, 1:]),
        joined(tie[:, :-1], tie[:, 1:]),
        joined(tie[0], tie[1]),
        joined(braced[0], braced[1]),
        np.vstack([joined(rib[:, 1:-2], tie[:, 2:-1]), joined(rib[:, 2:-1], tie[:, 1:-2])]),
    ]
    section = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    properties = [  # A, J, Iy, Iz
        (0.06, 0.008, 0.005, 0.006),
        (0.05, 0.004, 0.008, 0.003),
        (0.025, 2e-5, 0.004, 2e-4),
        (0.015, 8e-4, 4e-4, 4e-4),
        (0.002, 1.0, 1.0, 1.0),
    ]
    cross_beams = np.flatnonzero(section == 2).tolist()
    wind: Nodal = [(node, (0.0, 5.0, 0.0, 0.0, 0.0, 0.0)) for node in rib[0, 1:-1].tolist()]
    panel = ARCH_SPAN / panels
    deck, crowd = (cross_beams, (0.0, 0.0, -10 * panel)), (cross_beams[: panels // 2], (0.0, 0.0, -3 * panel))
    (a, b), (c, d) = tie[:, [0, -1]].tolist()
    return Frame(
        "space",
        np.array(points),
        np.vstack(groups),
        np.array([(STEEL_E, STEEL_G, *row) for row in properties]),
        section,
        {a: [0, 1, 2], b: [1, 2], c: [0, 2], d: [2]},
        [Case(wind, [deck, crowd])],
        bars=(4,),
        density=STEEL_DENSITY,
    )


def tied_arch(panels: int = 10, diameter: float = 0.03, bars: bool = False) -> Frame:
    """A plane arch of 60 m whose loaded girder hangs on round rods, which are beams or bars."""
    x = np.linspace(0, 60, panels + 1)
    girder = np.arange(panels + 1)
    rib = np.r_[0, panels + girder[1:-1], panels]
    points = [(along, 0.0, 0.0) for along in x] + [(along, along * (60 - along) / 90, 0.0) for along in x[1:-1]]
    area, inertia = np.pi * diameter**2 / 4, np.pi * diameter**4 / 64
    return Frame(
        "plane",
        np.array(points),
        np.vstack([joined(girder[:-1], girder[1:]), joined(rib[:-1], rib[1:]), joined(girder[1:-1], rib[1:-1])]),
        plane_sections(STEEL_E, np.array([0.04, 0.03, area]), np.array([0.006, 0.002, inertia])),
        np.repeat([0, 1, 2], [panels, panels, panels - 1]),
        {0: [0, 1], panels: [1]},
        [Case(uniform=[(list(range(panels)), (0.0, -20.0, 0.0))])],
        bars=(2,) if bars else (),
    )


def guyed_mast(levels: int = 3, diameter: float = 0.02, bars: bool = False) -> Frame:
    """A tube with three guys every 20 m, which are beams or bars. They are tightened by jacking up its foot."""
    mast = np.arange(levels + 1)
    angles = 2 * np.pi * np.arange(3) / 3
    points = [(0.0, 0.0, 20.0 * level) for level in mast] + [(40 * np.cos(a), 40 * np.sin(a), 0.0) for a in angles]
    anchors = levels + 1 + np.arange(3)
    area, inertia = np.pi * diameter**2 / 4, np.pi * diameter**4 / 64
    return Frame(
        "space",
        np.array(points),
        np.vstack([joined(mast[:-1], mast[1:]), joined(np.tile(anchors, levels), np.repeat(mast[1:], 3))]),
        np.array(
            [[STEEL_E, STEEL_G, 0.012, 4.6e-4, 2.3e-4, 2.3e-4], [STEEL_E, STEEL_G, area, 2 * inertia, inertia, inertia]]
        ),
        np.repeat([0, 1], [levels, 3 * levels]),
        {0: [0, 1, 3, 4, 5], **{anchor: [0, 1, 2] if bars else DOFS["space"] for anchor in anchors.tolist()}},
        [Case([(0, (0.0, 0.0, 80.0 * levels, 0.0, 0.0, 0.0))])],
        bars=(1,) if bars else (),
    )
