"""The long steps of the simplex method (Barrodale and Roberts), from a vertex to the optimum.

A pivot frees one basic row along the steepest edge. Each row that the fit crosses on the way
raises the objective's slope, and the row at which it stops falling becomes basic.
`size` is everywhere the number of columns in the model; `tableau` explains the other terms.
"""

from __future__ import annotations

import math

from rsurf._kernels import LANES

from .jit import reduction, step
from .lanes import broadcast, load, negative_bits, store
from .tableau import UNSET, Tableau, add_multiple

# A slope or a rate this small counts as zero.
_FLAT = 1e-11
# Beyond any true merit, so that edges with no basic row yet go first.
_UNSET_MERIT = 1e12
# The search for crossings reaches ever further along an edge, and in the end gives up.
_REACH_GROWTH = 3
_MAX_REACH = 1e40
# Far more pivots than any fit takes: so many, and so many more for each row and column.
_BASE_PIVOTS = 1000
_PIVOTS_PER_LINE = 50


@reduction
def _set_quantile(tableau: Tableau, size: int, tau: float) -> None:
    """Set the scores and the gradient for `tau`, leaving each row on its side of the fit."""
    scores = tableau.scores
    for row in range(len(scores)):
        # tau above the fit, tau - 1 below it and 0 on it, with no branch so that it vectorises.
        scores[row] = (scores[row] != 0) * (tau - (scores[row] < 0))

    for column in range(size):
        total = 0.0
        for row in range(len(scores)):
            total += tableau.columns[column, row] * scores[row]
        tableau.gradient[column] = total


@step
def _steepest_edge(tableau: Tableau, size: int, tau: float) -> tuple[int, float]:
    """Return the edge on which the objective falls fastest, or UNSET, and the slope along it."""
    stride = tableau.edges.shape[1] // LANES
    for group in range((size + LANES - 1) // LANES):
        gradients = broadcast(0.0)
        squares = broadcast(0.0)
        for column in range(size):
            changes = load(tableau.edges, column * stride + group)
            gradients += tableau.gradient[column] * changes
            squares += changes * changes
        store(tableau.edge_gradients, group, gradients)
        store(tableau.squared_lengths, group, squares)

    best_edge = UNSET
    best_merit = 0.0
    best_slope = 0.0
    for edge in range(size):
        gradient = tableau.edge_gradients[edge]
        if tableau.basic_rows[edge] == UNSET:
            fall = abs(gradient)
            priority = _UNSET_MERIT
        else:
            # The freed row costs 1 - tau if the fit rises past it, and tau if the fit sinks.
            fall = max(gradient - 1 + tau, -gradient - tau)
            priority = 0.0

        # Multiplying by the test spares a branch that cannot be predicted.
        merit = (fall > _FLAT) * fall * fall / tableau.squared_lengths[edge] + priority
        if merit > best_merit:
            best_edge = edge
            best_merit = merit
            best_slope = -fall
    return best_edge, best_slope


@step
def _set_rates(tableau: Tableau, size: int, edge: int, direction: float) -> None:
    """Fill `rates` for a move along `edge`, whose `direction` is 1 or -1."""
    groups = len(tableau.rates) // LANES
    # Two sums at a time need not wait for each other.
    for group in range(0, groups, 2):
        rates = broadcast(0.0)
        next_rates = broadcast(0.0)
        for column in range(size):
            change = tableau.edges[column, edge]
            cell = column * groups + group
            rates += change * load(tableau.columns, cell)
            next_rates += change * load(tableau.columns, cell + 1)
        store(tableau.rates, group, direction * rates)
        store(tableau.rates, group + 1, direction * next_rates)


@step
def _list_crossings(tableau: Tableau, slope: float, edge_length: float) -> int:
    """List enough crossings to turn `slope` upward, and return how many; 0 if that fails."""
    rows = tableau.crossing_rows
    rates = tableau.rates

    # A generous guess at the step, were the residuals spread evenly about the fit.
    root_nobs = math.sqrt(len(rates))
    reach = (3 * abs(slope) / edge_length + 6 / root_nobs) / (edge_length * root_nobs)

    while reach < _MAX_REACH:
        candidates = 0
        for group in range(len(rates) // LANES):
            residuals_at_reach = load(tableau.residuals, group) - reach * load(rates, group)
            changed_sides = negative_bits(residuals_at_reach * load(tableau.scores, group))
            if changed_sides:
                for lane in range(LANES):
                    # The next row overwrites one whose bit is clear, which spares a branch.
                    rows[candidates] = group * LANES + lane
                    candidates += (changed_sides >> lane) & 1

        crossings = 0
        gain = 0.0
        for candidate in range(candidates):
            row = rows[candidate]
            rate = rates[row]
            if tableau.scores[row] * rate > 0 and abs(rate) > _FLAT * edge_length:
                rows[crossings] = row
                tableau.crossing_distances[crossings] = max(tableau.residuals[row] / rate, 0.0)
                crossings += 1
                gain += abs(rate)

        if crossings and slope + gain >= -_FLAT:
            return crossings
        reach *= _REACH_GROWTH
    return 0


@step
def _stopping_position(tableau: Tableau, slope: float, crossings: int) -> int:
    """Return the position of the crossing at which `slope` turns upward.

    A weighted quickselect, which reorders the list so that nearer crossings come before it.
    """
    rows = tableau.crossing_rows
    distances = tableau.crossing_distances
    low = 0
    high = crossings - 1
    while low < high:
        middle = (low + high) // 2
        rows[middle], rows[high] = rows[high], rows[middle]
        distances[middle], distances[high] = distances[high], distances[middle]
        threshold = distances[high]

        # Swapping every time is harmless, and counting with `is_nearer` spares a branch that
        # cannot be predicted. The last swap leaves the threshold's own row at `split`.
        split = low
        gain = 0.0
        for position in range(low, high + 1):
            row = rows[position]
            is_nearer = distances[position] < threshold
            rows[position], rows[split] = rows[split], rows[position]
            distances[position], distances[split] = distances[split], distances[position]
            split += is_nearer
            gain += is_nearer * abs(tableau.rates[row])

        slope_before = slope + gain
        slope_after = slope_before + abs(tableau.rates[rows[split]])
        if split > low and slope_before >= -_FLAT:
            high = split - 1
        elif slope_after >= -_FLAT or split == high:
            return split
        else:
            low = split + 1
            slope = slope_after
    return low


@step
def _rescore(tableau: Tableau, size: int, row: int, score: float) -> None:
    """Give `row` a new score, and keep the gradient true."""
    change = score - tableau.scores[row]
    tableau.scores[row] = score
    for column in range(size):
        tableau.gradient[column] += change * tableau.columns[column, row]


@step
def _exchange(tableau: Tableau, size: int, edge: int, entering: int) -> None:
    """Make row `entering` the basic row of `edge`, and keep the other edges from moving it."""
    edges = tableau.edges
    entering_rates = tableau.entering_rates
    stride = edges.shape[1] // LANES
    groups = (size + LANES - 1) // LANES

    for group in range(groups):
        rates = broadcast(0.0)
        for column in range(size):
            rates += tableau.columns[column, entering] * load(edges, column * stride + group)
        store(entering_rates, group, rates)

    # With its rate less one, the update that serves the other edges rescales `edge` itself.
    inverse = 1 / entering_rates[edge]
    entering_rates[edge] -= 1
    for column in range(size):
        change = edges[column, edge] * inverse
        for group in range(groups):
            cell = column * stride + group
            store(edges, cell, load(edges, cell) - change * load(entering_rates, group))

    tableau.basic_rows[edge] = entering
    tableau.residuals[entering] = 0.0


@step
def optimise(tableau: Tableau, size: int, tau: float) -> bool:
    """Pivot to the optimum at quantile `tau`, and return whether it was reached."""
    _set_quantile(tableau, size, tau)
    above = tau
    below = tau - 1

    max_pivots = _BASE_PIVOTS + _PIVOTS_PER_LINE * (len(tableau.rates) + size)
    for _ in range(max_pivots):
        edge, slope = _steepest_edge(tableau, size, tau)
        if edge == UNSET:
            return True

        direction = math.copysign(1.0, tableau.edge_gradients[edge])
        _set_rates(tableau, size, edge, direction)
        crossings = _list_crossings(tableau, slope, math.sqrt(tableau.squared_lengths[edge]))
        if crossings == 0:
            return False

        stop = _stopping_position(tableau, slope, crossings)
        add_multiple(tableau.residuals, 0, -tableau.crossing_distances[stop], tableau.rates, 0)
        for position in range(stop):
            crossed = tableau.crossing_rows[position]
            _rescore(tableau, size, crossed, below if tableau.scores[crossed] > 0 else above)

        leaving = tableau.basic_rows[edge]
        if leaving != UNSET:
            _rescore(tableau, size, leaving, below if direction > 0 else above)
        entering = tableau.crossing_rows[stop]
        _rescore(tableau, size, entering, 0.0)
        _exchange(tableau, size, edge, entering)
    return False
