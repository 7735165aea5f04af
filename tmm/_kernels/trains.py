"""The worst position of a train on piecewise series, by root finding.

A train is a sum of terms: weight × function(position − offset). Function f has the pieces first[f]:first[f + 1], is
zero before them and beyond[f] after them. Between the positions at which some term changes piece, the sum is one
polynomial.
"""

import math

from tmm._base.arrays import Array
from tmm._kernels.jit import inline, kernel
from tmm._kernels.series import differentiate, find_roots, value

Functions = tuple[Array, Array, Array, Array, Array]  # first, (low, high, least, most) by piece, series, beyond, slack
Scratch = tuple[
    Array, Array, Array, Array
]  # new and old pieces by term, roots, fractions, the matrix from values to a series


@inline
def _term(functions: Functions, function: int, piece: int, place: float) -> float:
    first, spans, series, beyond, _ = functions
    if piece < first[function]:
        return 0.0
    if piece >= first[function + 1]:
        return float(beyond[function])
    width = spans[piece, 1] - spans[piece, 0]
    x = 2 * (place - spans[piece, 0]) / width - 1 if width > 0 else 0.0
    return value(series[piece], series.shape[1], min(max(x, -1.0), 1.0))


@inline
def _change(functions: Functions, function: int, piece: int) -> float:
    """Where a term next changes piece."""
    first, spans = functions[:2]
    if piece >= first[function + 1]:
        return math.inf
    return float(spans[piece + 1, 0] if piece < first[function] else spans[piece, 1])


@inline
def _bound(functions: Functions, function: int, piece: int, weight: float) -> float:
    """Above all that a term can be on this piece."""
    first, spans, _, beyond, _ = functions
    if first[function] <= piece < first[function + 1]:
        return float(weight * spans[piece, 3 if weight > 0 else 2])
    return float(weight * beyond[function]) if piece >= first[function] else 0.0


@inline
def _at_change(
    functions: Functions, used: Array, offsets: Array, weights: Array, pieces: Array, position: float
) -> tuple[float, float]:
    """The largest value where terms pass from pieces[1] to pieces[0], and its limit.

    An axle exactly at an end of the path is on it, whatever the limit that another takes at a jump.
    """
    first = functions[0]
    left = right = left_on = right_on = 0.0
    for j in range(len(used)):
        f, new, old, place = used[j], pieces[0, j], pieces[1, j], position - offsets[j]
        before = after = before_on = after_on = _term(functions, f, old, place)
        if new > old:
            after = after_on = _term(functions, f, new, place)
            if old < first[f] or new >= first[f + 1] or new > old + 1:
                # The end of the path, or a piece of no width between a release and a probe at the member's end.
                between = _term(functions, f, new - 1 if new >= first[f + 1] else old + 1, place)
                if old < first[f] or (new < first[f + 1] and abs(between - before) < abs(between - after)):
                    before_on = between
                else:
                    after_on = between
        weight = weights[j]
        left, right = left + weight * before, right + weight * after
        left_on, right_on = left_on + weight * before_on, right_on + weight * after_on
    best = max(max(left, right), max(left_on, right_on))
    return best, -1.0 if max(left, left_on) >= best else 1.0


@inline
def _guess(functions: Functions, used: Array, offsets: Array, weights: Array) -> float:
    """The value at a promising position, beside which most others need not be looked at."""
    first, spans = functions[:2]
    heaviest = 0
    for j in range(len(used)):
        heaviest = j if abs(weights[j]) >= abs(weights[heaviest]) else heaviest
    f, weight = used[heaviest], weights[heaviest]
    top = first[f]
    for piece in range(first[f], first[f + 1]):
        top = piece if _bound(functions, f, piece, weight) > _bound(functions, f, top, weight) else top
    position, total = 0.437 * spans[top, 0] + 0.563 * spans[top, 1] + offsets[heaviest], 0.0
    for j in range(len(used)):
        piece = first[used[j]] - 1
        while _change(functions, used[j], piece) <= position - offsets[j]:
            piece += 1
        total += weights[j] * _term(functions, used[j], piece, position - offsets[j])
    return total


@inline
def _window(functions: Functions, used: Array, offsets: Array, weights: Array, floor: float) -> tuple[float, float]:
    """The positions between which some term can give its share of the floor."""
    first = functions[0]
    total = 1e-300
    for j in range(len(used)):
        total += abs(weights[j])
    start, stop = math.inf, -math.inf
    for j in range(len(used)):
        f, share = used[j], floor * (abs(weights[j]) / total)
        for piece in range(first[f] - 1, first[f + 1] + 1):
            if not _bound(functions, f, piece, weights[j]) < share:
                start = min(start, _change(functions, f, piece - 1) + offsets[j] if piece >= first[f] else -math.inf)
                stop = max(stop, _change(functions, f, piece) + offsets[j])
    return start, stop


@inline
def _ceiling(functions: Functions, used: Array, weights: Array) -> float:
    """Above all that the sum can be."""
    first, total = functions[0], 0.0
    for j in range(len(used)):
        most = 0.0
        for piece in range(first[used[j]], first[used[j] + 1] + 1):
            most = max(most, _bound(functions, used[j], piece, weights[j]))
        total += most
    return total


@inline
def _sample(
    functions: Functions, used: Array, offsets: Array, weights: Array, start: float, stop: float, scratch: Scratch
) -> None:
    """Leaves the sum at the fractions of a stretch, on which no term changes piece, in row 1 of the roots' scratch."""
    first, spans, series, _, _ = functions
    pieces, rows, fractions, _ = scratch
    terms = series.shape[1]
    x, sums, b1, b2 = rows[0], rows[1], rows[2], rows[3]
    for k in range(terms):
        sums[k] = 0.0
    for j in range(len(used)):
        piece, weight, offset = pieces[0, j], weights[j], offsets[j]
        if not first[used[j]] <= piece < first[used[j] + 1]:
            outside = weight * _term(functions, used[j], piece, 0.0)
            for k in range(terms):
                sums[k] += outside
            continue
        low, width = spans[piece, 0], spans[piece, 1] - spans[piece, 0]
        for k in range(terms):
            place = start + (stop - start) * fractions[k] - offset
            x[k] = min(max(2 * (place - low) / width - 1 if width > 0 else 0.0, -1.0), 1.0)
            b1[k] = b2[k] = 0.0
        # Clenshaw's recurrence at all the places at once, since at one place each step must wait for the last.
        for i in range(terms - 1, 0, -1):
            c = series[piece, i]
            for k in range(terms):
                b1[k], b2[k] = c + 2 * x[k] * b1[k] - b2[k], b1[k]
        for k in range(terms):
            sums[k] += weight * (series[piece, 0] + x[k] * b1[k] - b2[k])


@kernel
def scan(
    functions: Functions,
    used: Array,
    offsets: Array,
    weights: Array,
    floor: float,
    rise: float,
    scratch: Scratch,
    found: Array,
) -> int:
    """Lists (position, value, limit) for the positions that can be a local maximum, in order. Returns their number.

    `limit` is −1 or 1 for the side from which the value is reached. Values below `floor` may be left out. Each
    value that is found raises the floor to itself, but never above `rise`.
    """
    first, _, series, _, slack = functions
    pieces, roots, _, to_series = scratch
    terms, count = series.shape[1], 0
    start, stop = _window(functions, used, offsets, weights, floor)
    position = math.inf
    for j in range(len(used)):
        pieces[0, j] = first[used[j]] - 1
        while _change(functions, used[j], pieces[0, j]) + offsets[j] < start - slack[0]:
            pieces[0, j] += 1
        position = min(position, _change(functions, used[j], pieces[0, j]) + offsets[j])
    while position < stop + slack[0]:
        here = ahead = 0.0  # bounds on the values at this position, and up to the following one
        following = math.inf
        for j in range(len(used)):
            f, piece = used[j], pieces[0, j]
            pieces[1, j] = piece
            most = bound = _bound(functions, f, piece, weights[j])
            change = _change(functions, f, piece) + offsets[j]
            while change <= position + slack[0]:
                piece += 1
                bound, change = _bound(functions, f, piece, weights[j]), _change(functions, f, piece) + offsets[j]
                most = max(most, bound)
            pieces[0, j] = piece
            here, ahead, following = here + most, ahead + bound, min(following, change)
        if here >= floor:
            found[count, 0] = position
            found[count, 1], found[count, 2] = _at_change(functions, used, offsets, weights, pieces, position)
            floor = max(floor, min(found[count, 1], rise))
            count += 1
        if following < math.inf and ahead > floor:
            sums, total = roots[1], found[len(found) - 1]
            _sample(functions, used, offsets, weights, position, following, scratch)
            for k in range(terms):
                term = 0.0
                for i in range(terms):
                    term += to_series[k, i] * sums[i]
                total[k] = term
            reach = total[0]
            for k in range(1, terms):
                reach += abs(total[k])
            differentiate(total, terms, roots[0])
            for k in range(find_roots(roots, terms) if reach > floor else 0):
                x = roots[len(roots) - 1, k]
                found[count, 0] = position + 0.5 * (x + 1) * (following - position)
                found[count, 1], found[count, 2] = value(total, terms, x), 1.0
                floor = max(floor, min(found[count, 1], rise))
                count += 1
        position = following
    return count


@kernel
def worst_positions(
    functions: Functions,
    used: Array,
    offsets: Array,
    weights: Array,
    stretch: float,
    floors: Array,
    ties: Array,
    scratch: Scratch,
    found: Array,
    out: Array,
) -> None:
    """For each row of `used`, the largest sum that is not below its floor, or -inf: (value, position, limit, and the
    last term's place and limit).

    If `stretch` is not zero, the last offset may grow by that much, and only positions strictly within that range are
    tried: there the last term and the others are each at a maximum of their own.
    """
    last = used.shape[1] - 1
    ahead, behind = found[0], found[1]
    for row in range(len(used)):
        best = out[row]
        best[0] = -math.inf
        if stretch == 0.0:
            floor = max(floors[row], _guess(functions, used[row], offsets, weights) - 2 * ties[row])
            for k in range(scan(functions, used[row], offsets, weights, floor, math.inf, scratch, ahead)):
                if ahead[k, 1] > best[0] + ties[row]:
                    best[0], best[1], best[2] = ahead[k, 1], ahead[k, 0], ahead[k, 2]
                    best[3], best[4] = ahead[k, 0] - offsets[last], ahead[k, 2]
            continue
        # Either part must give what the other, at its very best, leaves to the floor.
        front, rear, floor = used[row][:last], used[row][last:], floors[row] - ties[row]
        front_floor = floor - _ceiling(functions, rear, weights[last:])
        rear_floor = floor - _ceiling(functions, front, weights[:last])
        fronts = scan(functions, front, offsets[:last], weights[:last], front_floor, -math.inf, scratch, ahead)
        rears = scan(functions, rear, offsets[last:], weights[last:], rear_floor, -math.inf, scratch, behind)
        start = 0
        for k in range(fronts):
            while start < rears and behind[start, 0] <= ahead[k, 0] - max(stretch, 0.0):
                start += 1
            for i in range(start, rears):
                if behind[i, 0] >= ahead[k, 0] - min(stretch, 0.0):
                    break
                if ahead[k, 1] + behind[i, 1] > best[0] + ties[row]:
                    best[0], best[1], best[2] = ahead[k, 1] + behind[i, 1], ahead[k, 0], ahead[k, 2]
                    best[3], best[4] = behind[i, 0] - offsets[last], behind[i, 2]
