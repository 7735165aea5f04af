"""The degree of static indeterminacy."""

import math

import numpy as np

from tmm._engine.structure.structure import Structure


def degree(structure: Structure) -> int | float:
    """Returns the number of unknown forces less that of the equations, which are independent in a sound structure.

    A spring counts as a support, and a spring release as a rigid joint. A foundation gives infinity. Only the forces of
    the kind count, not bimoments.
    """
    geometry, junctions, base = structure.geometry, structure.junctions, structure.geometry.state.base
    if next(structure.mesh.bedding(), None) is not None:
        return math.inf
    held = structure.supports.held()[:, :base, :base]
    roots = np.sqrt(held.diagonal(axis1=1, axis2=2))
    roots = np.where(roots > 0, roots, 1)
    reactions = np.linalg.matrix_rank(held / roots[:, :, None] / roots[:, None, :], 1e-9).sum() if len(held) else 0
    released = 0 if junctions.releases is None else (junctions.releases.stiffness[..., :base] == 0).sum()
    undefined = round(junctions.undefined[:, :base, :base].trace(axis1=1, axis2=2).sum())
    forces, equations = base * geometry.count - released, base * len(geometry.coordinates) - undefined
    return int(forces + reactions - equations)
