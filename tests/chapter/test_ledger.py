"""Verdicts are computed from the values, and a surprise stops the chapter."""

import random

import matplotlib
import numpy as np
import pytest
from sympy.core.random import rng as sympy_generator

from epilib import EpilibError
from epilib.chapter.ledger import Ledger, VerdictChanged

ITEM = "thesis:tab1"


def verdict(method, *values, **notes):
    ledger = Ledger(strict=False)
    getattr(ledger, method)(ITEM, "A statement.", *values, expect="reproduced", **notes)
    return ledger.claims[0].verdict


@pytest.mark.parametrize(
    ("published", "recomputed", "expected"),
    [
        ("0.12", 0.1249, "reproduced"),
        ("0.120", 0.1249, "differs"),
        ("10,745", 10745.4, "reproduced"),
        ("1.26e-4", 1.27e-4, "differs"),
        (["1", "2.0"], [1.4, 2.1], "differs"),
    ],
)
def test_the_tolerance_is_the_printed_precision(published, recomputed, expected):
    assert verdict("number", published, recomputed) == expected


def test_an_assumption_is_never_hidden():
    assert verdict("number", "1", 1, assumptions="One.") == "reproduced-with-assumptions"


def test_formulas_are_compared_symbolically():
    assert verdict("formula", "a*(b + c)", "a*c + a*b") == "reproduced"
    assert verdict("formula", {"x": "a", "y": "b"}, {"y": "a", "x": "b"}) == "differs"


@pytest.mark.parametrize(
    ("test", "expected"),
    [([True, True], "reproduced"), ([True, False], "undetermined"), ([False] * 2, "differs")],
)
def test_a_statement_is_judged_over_every_case(test, expected):
    assert verdict("holds", "p", "r", test=test, criterion="c") == expected


def test_a_number_inside_the_range_tried_is_undetermined():
    assert [verdict("span", text, [1, 9]) for text in ("5", "12")] == ["undetermined", "differs"]


def test_a_change_of_verdict_fails_either_way():
    with pytest.raises(VerdictChanged, match="is differs"):
        Ledger().number(ITEM, "s", "1", 2, expect="reproduced")
    with pytest.raises(VerdictChanged, match="is reproduced"):
        Ledger().number(ITEM, "s", "1", 1, expect="differs", consequence="c")
    with pytest.raises(VerdictChanged, match="check failed"):
        Ledger().check("s", [True, False])


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (lambda c: c.number(ITEM, "s", "1", np.nan, expect="differs"), "NaN"),
        (lambda c: c.number("thesis:tab99", "s", "1", 1, expect="reproduced"), "Unknown item"),
        (lambda c: c.number(ITEM, "s", "1", 2, expect="differs"), "needs a consequence"),
        (lambda c: c.picture(ITEM, "s"), "something to compute"),
        (lambda c: c.check("s", []), "truth values"),
        (lambda c: c.check("s", 0.3), "truth values"),
    ],
)
def test_a_claim_that_says_nothing_is_refused(record, message):
    with pytest.raises(EpilibError, match=message):
        record(Ledger())


@pytest.mark.parametrize(
    ("published", "value"),
    [("1,6", 1.6), ("0,120", 0.12), ("1,600", 1600), ("2,200,000.5", 2200000.5)],
)
def test_a_decimal_comma_is_not_a_thousands_separator(published, value):
    assert verdict("number", published, value) == "reproduced"
    assert verdict("number", published, 10 * value) == "differs"


@pytest.mark.parametrize(
    ("test", "control", "expected"),
    [(False, True, "differs"), (False, False, "undetermined"), (True, False, "reproduced")],
)
def test_a_failure_counts_only_if_the_control_passed(test, control, expected):
    assert verdict("holds", "p", "r", test=test, criterion="c", control=control) == expected


@pytest.mark.parametrize(
    ("published", "recomputed", "shown"),
    [("0.0", -0.001, "0.00"), ("12", 12, "12"), ("12", 12.26, "12.3"), ("2e3", 2049.6, "2,050")],
)
def test_our_number_is_shown_with_one_more_digit(published, recomputed, shown):
    ledger = Ledger()
    ledger.number(ITEM, "s", published, recomputed, expect="reproduced")
    assert ledger.claims[0].recomputed == shown


def test_a_ledger_leaves_a_readers_matplotlib_settings_alone():
    with matplotlib.rc_context({"font.size": 17, "axes.grid": False}):
        Ledger()
        assert (matplotlib.rcParams["font.size"], matplotlib.rcParams["axes.grid"]) == (17, False)


def test_a_ledger_leaves_the_generators_of_random_numbers_alone():
    pythons, sympys = random.getstate(), sympy_generator.getstate()
    Ledger()
    assert sympy_generator.getstate() == sympys
    assert random.getstate() == pythons
