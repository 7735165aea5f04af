"""The classical transfer matrices of a chain of members, as users see them."""

import numpy as np

from tmm._analysis.classical.matrices import ChainMatrices
from tmm._base.arrays import Array, frozen
from tmm._results.record import Immutable, Record


class TransferMatrices(Immutable):
    """The classical matrices along a chain of members. `Model.transfer_matrices` returns one.

    Attributes:
        state: The names of the rows and columns: the displacements in the member's local axes, the section forces
            with their usual signs, and a 1 whose column holds the loads.
        fields: For each member, the matrix that carries the state from its start to its end. It includes any point
            loads at those two places.
        springs: For each node between two members, the matrix that adds the forces of the node's springs and side
            branches.
        points: For each such node, the matrix that then turns the state into the next member's axes and adds the
            node's load.

    >>> import tmm
    >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
    >>> beam.load(member="span1", qy=-12)
    >>> matrices = beam.transfer_matrices("span1")
    >>> matrices.state[3:]
    ('N', 'V', 'M', '1')
    >>> matrices.fields["span1"][5, 4:].round(6).tolist()  # M(l) = l V(0) + M(0) - q l² / 2
    [10.0, 1.0, -600.0]
    """

    state: tuple[str, ...]
    fields: Record
    springs: Record
    points: Record

    def __init__(self, found: ChainMatrices) -> None:
        fields, springs, points = (_frozen(table) for table in (found.fields, found.springs, found.points))
        vars(self).update(state=found.state, fields=fields, springs=springs, points=points)

    def __repr__(self) -> str:
        return f"<tmm.TransferMatrices of {len(self.fields)} members, on ({', '.join(self.state)})>"

    def product(self) -> Array:
        """Returns the matrix that carries the state from the first member's start to the last member's end.

        It is a plain product, which loses digits at every spring. `Model.solve` does not use it.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.load(member="span1", qy=-12)
        >>> beam.transfer_matrices("span1").product().shape
        (7, 7)
        """
        # T = Fₙ Pₙ₋₁ Sₙ₋₁ … F₂ P₁ S₁ F₁
        product, *fields = self.fields.values()
        for field, spring, point in zip(fields, self.springs.values(), self.points.values(), strict=True):
            product = field @ point @ spring @ product
        return np.array(product)


def _frozen(matrices: dict[str, Array]) -> Record:
    return Record((name, frozen(matrix + 0.0)) for name, matrix in matrices.items())
