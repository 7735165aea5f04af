"""The cases of tmm verify, the figures behind them, and the command."""

import ast
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

import tmm
from tmm._cli import verify_command
from tmm._cli.main import main
from tmm.benchmarks._verify import FAMILIES, published
from tmm.benchmarks._verify.family import Family, as_printed, relative_error, table

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_family_meets_its_limit_and_is_documented(family):
    outcome = family.run()
    assert outcome.passed, f"{outcome.worst}: {outcome.error:.1e}"
    page = (ROOT / "docs" / "verification.md").read_text(encoding="utf-8")
    assert re.search(rf"^\| `{family.name}` \|.*\| {outcome.values:,} \|.*\| {family.limit:.2g} \|$", page, re.M)


def test_closed_forms_give_the_printed_figures():
    rows = [row for row in table("pins") if row["printed"]]
    assert len(rows) > 80
    for row in rows:
        value = published.pinned_value(row["form"], row["arguments"].split())
        assert abs(value - float(row["printed"])) <= float(row["tolerance"]), row


def test_recomputed_rib_arches_are_those_of_the_paper():
    pairs = [(row["printed"], row["recomputed"]) for row in table("kuwayama_naruoka") if row["printed"]]
    assert len(pairs) > 140
    assert np.abs(np.diff(np.array(pairs, float))).max() <= 1e-4


@pytest.mark.parametrize("found, passed", [(150.951, True), (151.049, True), (151.051, False), (150.949, False)])
def test_printed_figures_are_held_to_their_last_digit(found, passed):
    assert Family("f", "s", 0, lambda: as_printed("ring", [found], "151.0")).run().passed == passed


def test_a_comparison_is_held_to_its_own_tighter_limit():
    outcome = Family("f", "s", 1e-2, lambda: iter([("rough", 1.005, 1), ("fine", 1.0001, 1, 1e-6)])).run()
    assert (outcome.passed, outcome.worst, outcome.limit) == (False, "fine", 1e-6)


def test_closed_forms_import_nothing_else_of_the_package():
    files = list((ROOT / "benchmarks" / "_closed_forms").glob("*.py"))
    assert files
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]:
                    assert not name.startswith("tmm") or name.startswith("tmm.benchmarks._closed_forms"), file


@pytest.mark.parametrize("found, expected", [([1, math.nan], [1, 2]), ([1], [1, 1]), ([0], [0]), ([], [])])
def test_what_cannot_be_compared_is_a_miss(found, expected):
    assert relative_error(found, expected) == math.inf


def test_filters_match_names_and_sources(capsys):
    assert main(["verify", "pinched", "CLAPEYRON"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines[:3]] == ["family", "continuous_beams", "pinched_ring"]
    assert lines[-1] == "2 of 2 families pass, with 6 values compared."


def test_unknown_filter_is_refused(capsys):
    assert main(["verify", "pinchd_ring"]) == 2
    assert "did you mean 'pinched_ring'" in capsys.readouterr().err


def test_a_miss_exits_with_one(monkeypatch, capsys):
    def refused():
        yield "first", 1, 1
        raise tmm.ModelError("no good")

    families = [
        Family("close", "s", 1e-9, lambda: iter([("exact", 1, 1), ("off", [2, 1 + 1e-8], [2, 1])])),
        Family("refused", "s", 1e-9, refused),
        Family("empty", "s", 1e-9, lambda: iter([])),
        Family("right", "s", 1e-9, lambda: iter([("exact", 1, 1)])),
    ]
    monkeypatch.setattr(verify_command, "FAMILIES", families)
    assert main(["verify"]) == 1
    text = capsys.readouterr().out
    assert text.count("MISS") == 3 and "close misses its limit: off" in text and "no good" in text
    assert main(["verify", "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert not report["passed"]
    assert [row["error"] for row in report["families"]] == [pytest.approx(5e-9), None, None, 0]
    assert [row["passed"] for row in report["families"]] == [False, False, False, True]
