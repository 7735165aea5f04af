"""The worst that one traffic load can do on each of a batch of influence lines."""

from dataclasses import dataclass

import numpy as np

from tmm._analysis.moving.lines import NEAR, Lines
from tmm._base.arrays import Array
from tmm._definition.traffic import Traffic
from tmm._definition.vehicles import Train
from tmm._kernels import trains
from tmm._kernels.series import TIE
from tmm._numerics import chebyshev


@dataclass(frozen=True)
class Worst:
    """The worst position of one traffic load on each of some lines. Every array has one value for each line."""

    values: Array  # the effect, with that of the lane load
    trains: Array  # the position, among the traffic load's trains, of the one that governs
    directions: Array  # 1 if it heads along the path, and -1 if it heads back
    positions: Array  # the distance of its first axle
    limits: Array  # the side, -1 or 1, from which the axles reach their places, which matters at a jump
    last_places: Array  # the distance of its last axle, whose spacing may vary
    last_limits: Array  # the side from which that axle reaches its place

    def __getitem__(self, lines: Array) -> "Worst":
        return Worst(*(column[lines] for column in vars(self).values()))

    def distances(self, train: Train, line: Array | int) -> Array:
        """Returns, along a last axis, the distance of each axle of the train that governs one line or several."""
        ahead = self.positions[line, None] - self.directions[line, None] * np.array(train.behind[:-1])
        return np.concatenate([ahead, self.last_places[line, None]], axis=-1)


def worst(lines: Lines, traffic: Traffic, sign: int, relieving: bool = True) -> Worst:
    """Returns the largest effects (`sign` 1) or the least (-1). Unless `relieving`, only adverse axles count."""
    count = len(lines.edges)
    best = np.zeros((count, 5))  # rows of `_Search.run`
    best_trains, best_directions = np.zeros((2, count), int)
    if traffic.trains:
        best[:, 0] = -np.inf
        ties = TIE * 0.1 * lines.scales * max(sum(train.axles) for train in traffic.trains)
        for number, train in enumerate(traffic.trains):
            search = _Search(lines, train, traffic.lane, sign, ties, relieving)
            # The two ends of a variable spacing are trains of their own; the third search is between them.
            spacings = [(0.0, 0.0), (train.slack, 0.0), (0.0, train.slack)] if train.slack else [(0.0, 0.0)]
            for longer, stretch in spacings:
                for direction in (1, -1):
                    found = search.run(direction, longer, stretch, best[:, 0] - ties)
                    # Between equal values of one train at its least spacing, the earlier position wins.
                    earlier = found[:, 1] < best[:, 1] - NEAR * lines.length
                    earlier &= (best_trains == number) & (longer + stretch == 0)
                    better = (found[:, 0] > best[:, 0] + ties) | ((found[:, 0] >= best[:, 0] - ties) & earlier)
                    np.copyto(best, found, where=better[:, None])
                    best_trains[better], best_directions[better] = number, direction
    values = sign * best[:, 0] + (traffic.lane * lines.areas(sign) if traffic.lane else 0.0)
    return Worst(values, best_trains, best_directions, *best[:, 1:].T)


def worst_pair(lines: Lines, train: Train, gap: float, sign: int) -> tuple[Array, Array]:
    """Returns the worst effect of two such trains that face one way, at least `gap` apart, and the gap for it.

    Axles count only where adverse. Either the gap is the least, or each train is at a maximum of its own.
    """
    ties, headway = np.zeros(len(lines.edges)), train.behind[-1] + gap
    both = Train(train.name, train.axles * 2, (*train.behind, *(headway + behind for behind in train.behind)))
    closed_up, single = (_Search(lines, each, 0.0, sign, ties, relieving=False) for each in (both, train))
    best, gaps = np.zeros(len(ties)), np.full(len(ties), gap)
    for direction in (1, -1):
        found = closed_up.run(direction, 0.0, 0.0, best)[:, 0]
        best, gaps = np.maximum(found, best), np.where(found > best, gap, gaps)
        for line in range(len(best)):
            positions, values = single.peaks(line, direction).T
            earlier = positions.searchsorted(positions - headway)
            sums = values + np.append(-np.inf, np.maximum.accumulate(values))[earlier]
            second = sums.argmax()
            if sums[second] > best[line]:
                first = values[: earlier[second]].argmax()
                best[line], gaps[line] = sums[second], positions[second] - positions[first] - train.behind[-1]
    return sign * best, gaps


class _Search:
    """Finds one train's worst position on each line.

    The effect is Σ weight · line(distance). A line load that moves with the train adds two such terms, since its effect
    is the difference of the line's integral at its two ends.
    """

    def __init__(self, lines: Lines, train: Train, lane: float, sign: int, ties: Array, relieving: bool) -> None:
        self.train, self.lane, self.sign, self.ties = train, lane, sign, ties
        count, pieces, terms = lines.series.shape
        first, spans, series = np.arange(count + 1) * pieces, lines.spans, lines.series.reshape(-1, terms)
        if not relieving:
            first, (spans, series) = lines.stretches.first, lines.parts(sign)
        self.totals = np.zeros(count)
        if train.clear is not None or train.trailing is not None:
            more_spans, more_series, self.totals = lines.primitives(0 if train.clear is None else sign)
            first = np.concatenate([first, first[-1] + lines.stretches.first[1:]])
            spans, series = np.vstack([spans, more_spans]), np.vstack([np.pad(series, ((0, 0), (0, 1))), more_series])
        self.most_pieces = int((first[1:] - first[:-1]).max())
        beyond = np.concatenate([np.zeros(count), self.totals])
        self.functions = (first, spans, np.ascontiguousarray(series), beyond, np.array([NEAR * lines.length]))

    def run(self, direction: int, longer: float, stretch: float, floors: Array) -> Array:
        """Returns a row for each line: the worst value, the position and its limit, the last axle's place and limit.

        The last spacing is made `longer`, and may grow by up to `stretch`. Values below `floors` need not be found.
        """
        train, count = self.train, len(self.totals)
        behind, weights = [*train.behind[:-1], train.behind[-1] + longer], list(train.axles)
        constant = np.zeros(count)
        if train.clear is not None:  # the lane load that the vehicle displaces
            behind, weights = (
                [-train.clear, behind[-1] + train.clear, *behind],
                [-direction * self.lane, direction * self.lane, *weights],
            )
        elif train.trailing is not None:
            load, start = train.trailing
            behind, weights = [start, *behind], [direction * load, *weights]
            constant = self.sign * load * self.totals * (direction < 0)
        # Functions 0 to count − 1 are the lines, which the axles read. The ends of a line load read their integrals.
        reads_integral = np.arange(len(behind)) < len(behind) - len(train.axles)
        used = np.arange(count)[:, None] + count * reads_integral
        scratch, found = self._room(len(behind))
        out = np.zeros((count, 5))
        trains.worst_positions(
            self.functions, used, direction * np.array(behind, float), self.sign * np.array(weights, float),
            float(direction * stretch), floors - constant, self.ties, scratch, found, out,
        )  # fmt: skip
        out[:, 0] += constant
        return out

    def peaks(self, line: int, direction: int) -> Array:
        """Returns rows of position and value, in order, among which are all the local maxima of the axles' effect."""
        offsets, weights = direction * np.array(self.train.behind, float), self.sign * np.array(self.train.axles, float)
        scratch, found = self._room(len(offsets))
        used = np.full(len(offsets), line)
        count = trains.scan(self.functions, used, offsets, weights, -np.inf, -np.inf, scratch, found[0])
        return found[0, :count, :2]

    def _room(self, count: int) -> tuple[trains.Scratch, Array]:
        """Returns the scratch arrays that the kernels need for a sum of this many terms."""
        terms = self.functions[2].shape[1]
        rule = chebyshev.lobatto(terms)
        scratch = (np.empty((2, count), np.intp), chebyshev.scratch(terms), rule.fractions, rule.to_series)
        return scratch, np.empty((2, count * (self.most_pieces + 1) * terms + 2, max(terms, 3)))
