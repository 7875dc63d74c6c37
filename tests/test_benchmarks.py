"""The rule by which `make bench` fails, tried on invented times."""

from tests.benchmarks.rows import not_measured, ratio, recorded_ratio

NAME = "Caputo, 10,000 steps, against pycaputo's PECE"


def test_a_ratio_fails_only_when_clearly_below_the_manuals():
    recorded = recorded_ratio(NAME)
    assert not ratio(NAME, 1, 0.8 * recorded, agree=True).failure
    assert not ratio(NAME, 1000, 1000 * recorded, agree=True).failure  # a slow machine
    assert "clearly below" in ratio(NAME, 1, 0.5 * recorded, agree=True).failure


def test_speed_does_not_excuse_a_wrong_answer_or_a_missing_record():
    assert "differ" in ratio(NAME, 1, 1e6, agree=False).failure
    assert "no such row" in ratio("Another comparison", 1, 1e6, agree=True).failure


def test_an_absent_peer_is_reported_and_is_no_failure():
    assert not_measured(NAME, "R")[:3] == (NAME, "not measured: it needs R", "")
