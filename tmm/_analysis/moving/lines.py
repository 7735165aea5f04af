"""A batch of influence lines on one route, as piecewise series in the distance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tmm._base.arrays import Array, offsets
from tmm._numerics import chebyshev

NEAR = 1e-12  # of the path's length: distances that close are one place
NUDGE = 10 * NEAR  # and one that far from a jump is plainly on one side of it


@dataclass(frozen=True)
class Stretches:
    """The lines cut at their zeros. Each row is a stretch of one piece, on which its line keeps one sign."""

    first: Array  # (lines + 1,): each line's first row
    pieces: Array  # (rows,): the piece of each, numbered through all the lines
    x: Array  # (rows, 2), in the piece's variable
    reach: Array  # (rows, 2), as distances
    areas: Array  # (rows,): the integral of the line over the stretch


@dataclass(frozen=True)
class Lines:
    """Influence lines along one route. Each has one edge of its own at its probe, beside which a piece may be empty."""

    edges: Array  # (lines, pieces + 1): the distances between which the pieces lie
    series: Array  # (lines, pieces, terms): Chebyshev series, in a variable x from −1 to 1 on each piece
    probes: Array  # (lines,): the distance of each line's probe, or NaN if it is not on the path
    cuts: Array  # (lines,): the piece that ends at the probe
    forward: Array  # (lines,): 1 where the path runs the way of the probe's member, else -1
    scales: Array  # (lines,): the size that each line would have if nothing cancelled, by which rounding is judged

    @property
    def length(self) -> float:
        return float(self.edges[0, -1])

    def values(self, line: int, distances: Array, limits: Array | int) -> Array:
        """Returns a line's ordinates: zero off the path, and at a jump from the left (`limits` -1) or the right (1)."""
        edges, near = self.edges[line], NEAR * self.length
        piece = edges[1:-1].searchsorted(distances + limits * near)
        piece = np.where(np.abs(distances - self.probes[line]) <= near, self.cuts[line] + (limits > 0), piece)
        low, high = edges[piece], edges[piece + 1]
        x = np.clip(2 * (distances - low) / np.where(high > low, high - low, 1) - 1, -1, 1)
        values = chebyshev.evaluate(self.series[line][:, None], piece, x)[:, 0]
        return np.where((distances >= -near) & (distances <= self.length + near), values, 0.0)

    def limits(self, line: int, distances: Array, side: int) -> Array:
        """Returns the `limits` for which `values` agrees with a direct solve, read on this side of the probe."""
        at_probe = np.abs(distances - self.probes[line]) <= NEAR * self.length
        return np.where(at_probe, -side * self.forward[line], 1)

    def jumps(self) -> Array:
        """Returns the distances at which some line jumps, other than at its own probe. The path's ends count too."""
        # Tₖ(−1) = (−1)ᵏ and Tₖ(1) = 1. Off the path the line is zero.
        starts, ends = self.series @ (-1.0) ** np.arange(self.series.shape[2]), self.series.sum(axis=2)
        steps = np.pad(starts, ((0, 0), (0, 1))) - np.pad(ends, ((0, 0), (1, 0)))
        at_probe = np.abs(self.edges - self.probes[:, None]) <= NEAR * self.length
        return np.unique(self.edges[(np.abs(steps) > 1e-7 * self.scales[:, None]) & ~at_probe])

    def without_gaps(self, sides: Array) -> "Lines":
        """Returns the lines mended for probes just outside a member's end, whose `sides` are not 0.

        No load can stand between such a probe and the end. So the empty piece there takes the value of a load on the
        end itself.
        """
        line = ((sides != 0) & ~np.isnan(self.probes)).nonzero()[0]
        if not len(line):
            return self
        series, outward = self.series.copy(), sides[line] * self.forward[line]
        before, after = self.cuts[line], self.cuts[line] + 1
        inner, gap = np.where(outward > 0, before, after), np.where(outward > 0, after, before)
        # The gap becomes a constant: the inner piece's value at its end x = outward, where Tₖ(x) = xᵏ.
        series[line, gap] = 0
        series[line, gap, 0] = (series[line, inner] * outward[:, None] ** np.arange(series.shape[2])).sum(axis=1)
        return replace(self, series=series)

    def integral(self, line: int, reach: Array) -> float:
        """Returns the integral of a line over the stretches `reach`, which are rows of a first and a last distance."""
        edges = self.edges[line]
        primitive = self.series[line] @ chebyshev.primitive(self.series.shape[2]) * np.diff(edges)[:, None] / 2
        ends = np.clip(reach.ravel(), 0, self.length)
        piece = edges[1:-1].searchsorted(ends)
        x = 2 * (ends - edges[piece]) / np.maximum(np.diff(edges)[piece], 1e-300) - 1
        before = np.concatenate([[0.0], primitive.sum(axis=1).cumsum()])
        totals = before[piece] + chebyshev.evaluate(primitive[:, None], piece, x)[:, 0]
        return float(totals[1::2].sum() - totals[::2].sum())

    @cached_property
    def spans(self) -> Array:
        """A row for each piece of all the lines, with its start, its end, and two bounds on its values."""
        flat = self.series.reshape(-1, self.series.shape[2])
        spans = np.empty((len(flat), 4))
        spans[:, 0], spans[:, 1] = self.edges[:, :-1].ravel(), self.edges[:, 1:].ravel()
        spans[:, 2:] = chebyshev.bounds(flat)
        return spans

    @cached_property
    def stretches(self) -> Stretches:
        """The lines, cut at their zeros into stretches of one sign."""
        lines, pieces, terms = self.series.shape
        flat = self.series.reshape(-1, terms)
        row, roots = chebyshev.roots(flat)
        counts = np.bincount(row, minlength=len(flat)) + 1
        piece = np.repeat(np.arange(len(flat)), counts)
        x = np.tile([-1.0, 1.0], (len(piece), 1))
        # A root ends one stretch and starts the next. Each earlier piece and each earlier root has ended one too.
        ended = row + np.arange(len(row))
        x[ended, 1] = x[ended + 1, 0] = roots
        low, high = self.spans[piece, :1], self.spans[piece, 1:2]
        primitive = chebyshev.evaluate((flat @ chebyshev.primitive(terms))[:, None], piece.repeat(2), x.ravel())
        areas = np.diff(primitive.reshape(-1, 2))[:, 0] * (high - low)[:, 0] / 2
        reach = np.where(x < 1, low + (x + 1) / 2 * (high - low), high)
        return Stretches(offsets(counts.reshape(lines, pieces).sum(axis=1)), piece, x, reach, areas)

    def areas(self, sign: int) -> Array:
        """Returns, for each line, the integral of its parts that have this sign."""
        areas = self.stretches.areas
        return np.add.reduceat(np.where(sign * areas > 0, areas, 0), self.stretches.first[:-1])

    def signs(self, line: int) -> tuple[Array, Array]:
        """Returns a line's stretches that have some length, and their signs, with 0 where the line is only rounding."""
        rows = slice(*self.stretches.first[line : line + 2])
        reach, areas = self.stretches.reach[rows], self.stretches.areas[rows]
        widths = reach[:, 1] - reach[:, 0]
        signs = np.sign(areas) * (np.abs(areas) > 1e-14 * self.scales[line] * widths)
        return reach[widths > NEAR * self.length], signs[widths > NEAR * self.length]

    def adverse(self, line: int, sign: int) -> Array:
        """Returns the first and last distance of each unbroken stretch on which a line has this sign."""
        reach, signs = self.signs(line)
        steps = np.diff(signs == sign, prepend=False, append=False).nonzero()[0]
        first, last = steps[::2], steps[1::2] - 1  # the stretches with which each run of this sign begins and ends
        return np.stack([reach[first, 0], reach[last, 1]], axis=1)

    def parts(self, sign: int) -> tuple[Array, Array]:
        """Returns the `spans` and series of the stretches, with zero for each stretch that does not have this sign."""
        cut = self.stretches
        flat = self.series.reshape(-1, 1, self.series.shape[2])
        series = chebyshev.restrict(flat, cut.pieces, cut.x[:, 0], cut.x[:, 1])[:, 0]
        series *= sign * series[:, :1] > 0
        return np.column_stack([cut.reach, chebyshev.bounds(series)]), series

    def primitives(self, sign: int) -> tuple[Array, Array, Array]:
        """Integrates each line from its start, counting only its parts of this sign, or all of it for a sign of 0.

        Returns the `spans` and series of those integrals on the stretches, and each line's total.
        """
        cut, terms = self.stretches, self.series.shape[2]
        counted = sign * cut.areas >= 0
        series = chebyshev.restrict(self.series.reshape(-1, 1, terms), cut.pieces, cut.x[:, 0], cut.x[:, 1])[:, 0]
        series = series @ chebyshev.primitive(terms) * np.diff(cut.reach) / 2 * counted[:, None]
        totals = [np.cumsum(np.append(0.0, part)) for part in np.split(cut.areas * counted, cut.first[1:-1])]
        before, after = np.concatenate([sums[:-1] for sums in totals]), np.concatenate([sums[1:] for sums in totals])
        series[:, 0] += before
        spans = np.column_stack([cut.reach, np.minimum(before, after), np.maximum(before, after)])
        return spans, series, after[cut.first[1:] - 1]
