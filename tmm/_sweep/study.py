"""The function `tmm.sweep`, which runs a parameter study."""

import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from tmm._base import checks
from tmm._base.progress import progress
from tmm._sweep.table import SweepTable
from tmm._sweep.variants import check_function, variants


def sweep(
    function: Callable[..., Any],
    parameters: Mapping[str, Iterable[Any]] | Iterable[Mapping[str, Any]],
    executor: Any = None,
) -> SweepTable:
    """Calls `function(**variant)` for every variant, and returns a table with a row for each, in order.

    A variant that raises an exception, or whose worker dies, gets a `failure` in its row, and the others go on.

    Args:
        function: builds and analyses one variant, and returns a value or a dict of values.
        parameters: a grid, {"rise": [3, 6], "span": [30, 36]}, in which the last name varies fastest, or a list of
            variants, [{"rise": 3, "span": 30}, ...].
        executor: a `concurrent.futures` executor or a Dask client, which is left open. Without one, the variants run
            in a process for each local core.

    Example:
        >>> import tmm
        >>> from concurrent.futures import ThreadPoolExecutor
        >>> def thrust(rise):
        ...     rib = dict(E=30e6, A=1.0, I=0.05)
        ...     arch = tmm.models.arch(span=40, rise=rise, section=rib, hinges=3, loads=[dict(uniform=10)])
        ...     return arch.solve().reaction("A").fx
        >>> with ThreadPoolExecutor(2) as threads:
        ...     table = tmm.sweep(thrust, {"rise": [4, 8]}, threads)
        >>> [round(row.value) for row in table]
        [500, 250]
    """
    from tmm._sweep import pools, schedule  # slow to import

    wanted = variants(parameters)
    check_function(function, wanted)
    pool = pools.choose(executor, len(wanted))
    try:
        outcomes = dict(progress(schedule.outcomes(function, wanted, pool), "sweep", len(wanted)))
    finally:
        pool.close()
    table = SweepTable((variant, *outcomes[number]) for number, variant in enumerate(wanted))
    if failures := table.failures:
        first = ", ".join(f"{name}={checks.shown(value)}" for name, value in failures[0].parameters.items())
        print(
            f"tmm: {len(failures):,} of {len(table):,} variants failed, and the table's failures lists them; "
            f"the first is ({first}): {failures[0].failure}",
            file=sys.stderr,
        )
    return table
