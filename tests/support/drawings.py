"""Places on the members of an imported model."""

import numpy as np


def points(model, t):
    """On each member, at these parameters of its axis."""
    frame = model._definition.frame
    lines = [frame.line(member) for member in range(frame.members.count)]
    t = np.asarray(t, float)
    return np.array(
        [c.chord.start + (c.trace.position(t) if hasattr(c, "trace") else t[:, None] * c.chord.vector) for c in lines]
    )


def ends(model):
    return points(model, [0, 1])
