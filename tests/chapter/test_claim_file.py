"""The published side comes from the claim file, and the notebook gives only ours."""

import pytest
import sympy as sp

from epilib import EpilibError
from epilib.chapter import claim_file
from epilib.chapter.ledger import Ledger
from epilib.chapter.markup import markdown, plain

COMMON = 'statement = "s"\nexpect = "reproduced"\nevidence = "independent"\n'


@pytest.fixture
def ledger(tmp_path):
    def of(text):
        (tmp_path / "thesis").mkdir()
        (tmp_path / "thesis" / "chapter.toml").write_text(text)
        return Ledger(False, tmp_path / "thesis" / "chapter.toml")

    return of


@pytest.mark.parametrize(
    ("entry", "right", "wrong"),
    [
        ('number = "1.6"', 1.64, 1.66),
        ('number = "100"\ntolerance = 2', 102, 103),
        (
            """number = {table = "thesis_table4", rows = "place == 'BR'", columns = ["r0"]}""",
            1.6,
            1.4,
        ),
        ('formula = "1/R"\nwhere = {R = "b/g", g = "nu"}', "nu/b", "g/b"),
        ('formula = {S = "-x", I = "x"}', {"I": "x", "S": "-x"}, {"S": "x", "I": "-x"}),
        ('formula = "x**2"\nwhere = {x = 0.5}\ntolerance = 1e-6', 0.25, 0.25001),
        ('span = "5"', [5.2], [6, 7]),
        ('words = "w"\ncriterion = "c"', (True, "found"), (False, "found")),
        ('words = "S→I"', "S→I", "I→S"),
    ],
)
def test_each_kind_of_entry_can_hold_and_can_differ(ledger, entry, right, wrong):
    claims = ledger(f"[tab4_more]\n{COMMON}{entry}")
    claims.judge(tab4_more=right)
    claims.judge(tab4_more=wrong)
    assert [(c.item, c.key, c.evidence, c.verdict) for c in claims.claims] == [
        ("thesis:tab4", "tab4_more", "independent", v) for v in ("reproduced", "differs")
    ]


def test_only_the_formulas_that_differ_are_typeset(ledger):
    claims = ledger(f'[eq1]\n{COMMON}formula = ["x", "beta*i*s"]')
    claims.judge(eq1=[sp.Symbol("x"), "nu"])
    assert claims.claims[0].formulas == [(r"\beta s i", r"\nu")]


def test_a_chapter_cannot_leave_a_claim_out_or_invent_one(ledger):
    claims = ledger(f'[fig1]\nstatement = "s"\npicture = true\n[eq1]\n{COMMON}number = "1"')
    with pytest.raises(EpilibError, match="Unknown claim 'eq11'; did you mean 'eq1'"):
        claims.judge(eq11=1)
    with pytest.raises(EpilibError, match=r"never judged these claims: eq1\."):
        claims.close()
    claims.judge(eq1=1)
    claims.close()
    assert [claim.verdict for claim in claims.claims] == ["not-applicable", "reproduced"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[eq1", "Cannot read the claims in chapter.toml"),
        ("eq1 = 3", "must be a table"),
        (f"[eq1]\n{COMMON}", "exactly one of"),
        (f'[eq1]\n{COMMON}number = "1"\nspan = "1"', "exactly one of"),
        ('[eq1]\nstatement = "s"\nnumber = "1"', "lacks expect and evidence"),
        (f'[eq1]\n{COMMON}number = "1"\ntolerence = 1', "did you mean 'tolerance'"),
        (f'[eq1]\n{COMMON}number = "one"', "Cannot read the published value"),
        (f'[eq1]\n{COMMON}words = "w"\ncriterion = "c"', "a pair"),
        (f'[eq1]\n{COMMON.replace("independent", "strong")}number = "1"', "Unknown evidence"),
    ],
)
def test_a_faulty_file_names_its_fault(ledger, text, message):
    with pytest.raises(EpilibError, match=message):
        ledger(text).judge(eq1=1)


def test_backticks_are_typeset_on_the_page_and_dropped_in_the_csv():
    text = "So `R_0 = beta/nu`, but `not a formula` stays."
    assert markdown(text) == r"So $R_{0} = \frac{\beta}{\nu}$, but not a formula stays."
    assert plain(text) == "So R_0 = beta/nu, but not a formula stays."


def test_a_notebook_gets_the_edition_of_its_claims_that_it_was_written_for(tmp_path):
    claim = '[tab1]\nstatement = "R0"\nnumber = "{}"\nexpect = "{}"\nevidence = "independent"\n'
    (tmp_path / "fuzzy").mkdir()
    path = tmp_path / "fuzzy" / "a.toml"
    path.write_text(claim.format("2.0", "reproduced"))
    path.with_name("a.edition1.toml").write_text(
        claim.format("3.0", "differs") + 'consequence = "None."'
    )
    earlier, revised = Ledger(chapter=path), Ledger(chapter=path, edition=2)
    earlier.judge(tab1=2)
    revised.judge(tab1=2)
    assert [ledger.claims[0].verdict for ledger in (earlier, revised)] == ["differs", "reproduced"]


def test_each_edition_undoes_the_revisions_that_came_after_it(tmp_path, monkeypatch):
    (tmp_path / "notebooks/fuzzy").mkdir(parents=True)
    (tmp_path / "notebooks/fuzzy/a.toml").write_text(
        f'[tab1]\n{COMMON}number = "3"\ntolerance = 1\n[eq1]\n{COMMON}number = "0"'
    )
    (tmp_path / "editions.toml").write_text(
        '["fuzzy/a".1]\ntab1.number = "1"\neq1 = false\nfig1 = {statement = "s", picture = true}\n'
        '["fuzzy/a".2]\ntab1.number = "2"\ntab1.tolerance = false'
    )
    monkeypatch.setattr(claim_file, "ROOT", tmp_path)
    monkeypatch.setattr(claim_file, "EDITIONS", tmp_path / "editions.toml")
    editions = [claim_file.read_claims("fuzzy/a", edition) for edition in (1, 2, 3)]
    assert [([*e], e["tab1"].number, e["tab1"].tolerance) for e in editions] == [
        (["tab1", "fig1"], "1", None),
        (["tab1", "eq1"], "2", None),
        (["tab1", "eq1"], "3", 1),
    ]
