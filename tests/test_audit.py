"""The audit's stored table matches the ledger and the breaks. `make audit` itself takes minutes."""

from dataclasses import replace

import pytest

from epilib.core.files import ROOT
from epitools.site.audit import STORED, Change, audit_table, read_changes
from epitools.site.sources import chapter_pages
from tests.audit.__main__ import rerun
from tests.audit.breaks import read_breaks
from tests.audit.table import independent_verdicts, unproven

PAGES = chapter_pages(ROOT, None)
BREAKS = {fault.name: fault for fault in read_breaks()}
CHANGES = read_changes((ROOT / STORED).read_text(encoding="utf-8"))


def test_every_independent_claim_has_noticed_a_break():
    assert unproven(PAGES, CHANGES) == []
    without = [change for change in CHANGES if change[:2] != ("thesis/02_sir", "eq13")]
    assert unproven(PAGES, without) == ["thesis/02_sir eq13"]


def test_the_stored_table_has_each_claim_that_a_break_names_and_no_other():
    verdicts = independent_verdicts(PAGES)
    named = [
        (chapter, key, verdicts[chapter, key], fault.name, fault.why)
        for fault in BREAKS.values()
        for chapter, keys in fault.claims.items()
        for key in keys
    ]
    stored = [(c.chapter, c.claim, c.verdict, c.under, c.why) for c in CHANGES]
    assert sorted(stored) == sorted(named)
    assert all(change.is_noticed for change in CHANGES)


@pytest.mark.parametrize(
    ("verdict", "becomes", "noticed"),
    [
        ("reproduced", "differs", True),
        ("reproduced-with-assumptions", "undetermined", False),
        ("differs", "undetermined", True),
        ("undetermined", "reproduced", True),
        ("undetermined", "undetermined", False),
        ("differs", "", False),
    ],
)
def test_what_counts_as_noticing_a_break(verdict, becomes, noticed):
    assert Change("chapter", "claim", verdict, becomes, "break").is_noticed == noticed


def test_every_break_applies_and_gives_its_reason():
    for fault in BREAKS.values():
        assert fault.edited() and fault.claims and fault.why.endswith(".")
    with pytest.raises(ValueError, match="0 times"):
        replace(BREAKS["The vaccine is useless"], edits=[["Makefile", "no such text", ""]]).edited()


def test_no_break_edits_a_claim_file():
    files = [file for fault in BREAKS.values() for file, _, _ in fault.edits]
    assert [file for file in files if file.endswith(".toml")] == []


def test_the_page_shows_the_reason_for_a_break():
    assert BREAKS["The vaccine is useless"].why in audit_table(PAGES, CHANGES)


@pytest.mark.slow
def test_one_break_changes_its_claim_and_leaves_the_checkout_alone():
    fault = BREAKS["Pernambuco's notifications are halved"]
    source = ROOT / fault.edits[0][0]
    before = source.read_bytes()
    judged = rerun(fault, "seiqr/01_data")
    assert {key: claim["verdict"] for key, claim in judged.items()} == {"tab1_total": "differs"}
    assert source.read_bytes() == before


@pytest.mark.slow
def test_a_chapter_that_crashes_gives_no_verdict(capsys):
    crash = ["notebooks/seiqr/01_data.py", "data = pernambuco()", "data = 1 / 0"]
    fault = replace(BREAKS["Pernambuco's notifications are halved"], edits=[crash])
    assert rerun(fault, "seiqr/01_data") == {}
    assert "ZeroDivisionError" in capsys.readouterr().out
