"""What a worker does with a batch of variants."""

import pickle
import traceback
from collections.abc import Sequence
from time import perf_counter
from typing import Any

import cloudpickle

from tmm._base.errors import ModelError
from tmm._sweep.compiling import taking_turns

Outcome = tuple[Any, str | None]  # the value, and the failure


def run(function: Any, variants: Sequence[Any], pickled: bool) -> tuple[list[Outcome], float]:
    """Runs a batch, and returns its outcomes and the seconds that they took.

    Between processes, the function, the variants and the values travel as bytes.
    """
    started = perf_counter()
    with taking_turns():
        outcomes = [_attempt(function, variant, pickled) for variant in variants]
    return outcomes, perf_counter() - started


def _attempt(function: Any, variant: Any, pickled: bool) -> Outcome:
    try:
        if not pickled:
            return function(**variant), None
        # A fresh copy each time: were a captured model edited, the results would otherwise depend on the batching.
        value = pickle.loads(function)(**pickle.loads(variant))
    except ModelError as refusal:
        return None, described(refusal)
    except (Exception, SystemExit) as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return None, f"{described(error)} ({place.filename}, line {place.lineno})"
    try:
        return cloudpickle.dumps(value), None
    except Exception as error:
        return None, f"its value cannot be pickled ({described(error)}); return numbers, arrays, models or results"


def described(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
