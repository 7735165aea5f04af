"""Comparisons in which an error is measured against the largest value of its sort."""

import numpy as np
from support.member_data import DISPLACEMENTS, LOADS, force_names

# These turn rotations into lengths and moments into forces, for members about five units long.
AS_LENGTHS = np.array([1, 1, 1, 5, 5, 5, 25.0])


def seven(record, names):
    """A record's components as (..., 7), with zero for those that it lacks. An undefined rotation is masked."""
    names = [names.get(i) for i in range(7)] if isinstance(names, dict) else names
    values = [record.get(name, 0.0) for name in names]
    stacked = np.stack(np.broadcast_arrays(*(np.array(value, float) for value in values)), axis=-1)
    undefined = [value is None and name in DISPLACEMENTS[3:] for name, value in zip(names, values, strict=True)]
    return np.ma.array(np.where(undefined, 0.0, stacked), mask=undefined) if any(undefined) else stacked


def difference(found, expected):
    """The largest difference over the largest value. What is masked is skipped in `found`, and zero in `expected`."""
    found, expected = (np.ma.concatenate([np.ma.ravel(part) for part in parts]) for parts in (found, expected))
    assert found.shape == expected.shape
    defined, found, expected = ~np.ma.getmaskarray(found), found.data, expected.filled(0)
    assert np.isfinite(found[defined]).all() and np.isfinite(expected).all(), "a value is not finite"
    assert expected.any(), "there is no size to measure against"
    return np.abs(found - expected)[defined].max() / np.abs(expected).max()


def case_sizes(response, members):
    """The largest section force and the largest displacement anywhere on these members."""
    extremes = [side for member in members for side in response.extremes(member).values()]
    sizes = np.array([[abs(found.value) for found in side.values()] for side in extremes])
    return sizes.reshape(len(sizes), 2, -1).max(axis=(0, 2))


def motion(record):
    return seven(record, DISPLACEMENTS) * AS_LENGTHS


def reaction(record):
    return seven(record, LOADS) / AS_LENGTHS


def forces(record, kind):
    return seven(record, force_names(kind)) / AS_LENGTHS


def against_ritz(response, ritz, state):
    """The errors in displacements and in forces, at the nodes and all along the members."""
    found = [motion(response.displacement(node)) for node in ritz.nodes]
    expected = [state.displacements[node] * AS_LENGTHS for node in ritz.nodes]
    found_forces = [reaction(response.reaction(node)) for node in ritz.supports]
    expected_forces = [state.reactions[node] / AS_LENGTHS for node in ritz.supports]
    for name, rod in ritz.rods.items():
        shown = np.arange(7) < (3 if rod.element == "bar" else 6 + rod.warps)
        found.append(motion(response.at(name, np.clip(rod.edges, 0, 1)))[:, shown])
        expected.append((state.moved[name] * AS_LENGTHS)[:, shown])
        shown = np.arange(7) < (1 if rod.element == "bar" else 7)
        found_forces.append(forces(response.at(name, rod.at), ritz.kind))
        expected_forces.append(state.section_forces(name) / AS_LENGTHS * shown)
    return difference(found, expected), difference(found_forces, expected_forces)
