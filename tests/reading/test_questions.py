"""A question ends with options that lead to the right series, and every error has a translation."""

import ast
import shlex
from pathlib import Path

import pytest

from epilib import EpilibError
from epilib.core.messages import catalogue
from epitools import reading
from epitools.reading.questions import as_typed

ONE, TWO, THREE = "2022-08-13", "2022-08-14", "2022-08-15"


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("4\n7", ["--first-date 2022-08-13 --step day"]),
        ("day,cases\n1,4\n2,7", ["--first-date 2022-08-13 --step day"]),
        ("year,week,cases\n2016,53,4\n2016,1,7", ["--weeks iso"]),
        ("vko;n\n202231;4\n202232;7", ["--date-column vko --weeks iso"]),
        ("SE;casos\n31;4\n32;7", ["--year 2022"]),
        ("date,cases\n03/04/2022,4\n04/04/2022,7", ["--date-order dmy"]),
        (f"date;casos;casos\n{ONE};1;4\n{TWO};2;7", ['--column "column 3"']),
        (f"date;men;women\n{ONE};1;3\n{TWO};2;5", ['--column "men + women"']),
        (f"date;uf;n\n{ONE};-x;4\n{TWO};-x;7\n{TWO};y;1", ["--place=-x"]),
        (f"date;uf;n\n{ONE};Côte d'Ivoire;4\n{TWO};Côte d'Ivoire;7\n{TWO};y;1",
         ['''--place "Côte d'Ivoire"''']),
        (f"date;state;city;n\n{ONE};SP;SP;4\n{TWO};SP;SP;7\n{TWO};SP;Itu;1\n{TWO};RJ;Rio;1",
         ["--place SP", "--place-column city"]),
        (f"Province,Country,{ONE},{TWO}\n,France,4,7\nMayotte,France,1,0\n,Peru,2,1",
         ["--place France", "--where Province="]),
        (f"date;what;n\n{ONE};confirmed;4\n{TWO};confirmed;7\n{ONE};suspected;9\n{ONE};deaths;1",
         ["--where what=confirmed"]),
        (f"onset;report date;n\n{ONE};{THREE};4\n{TWO};{THREE};7", ["--date-column onset"]),
        (f"date;n\n{ONE};4\n;2\n{TWO};7", ["--skip-undated"]),
        (f"date;n\n{ONE};4\npending;2\n{TWO};7", ["--skip-undated"]),
        (f"date;cases\n{ONE};4\n{TWO};3\n{TWO};4", ["--sum-rows"]),
        (f"date;uf;cumulative\n{ONE};a;1\n{ONE};b;3\n{TWO};b;10", ["--sum-rows", "--missing next"]),
    ],
)  # fmt: skip
def test_following_the_questions_leads_to_the_series(follow, text, wanted, language):
    file, given = follow(text, wanted, language=language)
    assert (file.cases.tolist(), given) == ([4, 7], wanted)


@pytest.mark.parametrize("word", ["a b", "d'Oeste", 'the "x"', "$HOME", "a!=b", "15+", "<5", ""])
def test_an_answer_survives_the_shell(word):
    assert shlex.split(as_typed(["--place", word])) == ["--place", word]


def test_every_error_of_the_reader_is_a_sentence_of_the_catalogue():
    for path in Path(reading.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = isinstance(call, ast.Call) and getattr(call.func, "id", "")
            assert name != "EpilibError" or path.name in ("questions.py", "asking.py"), path.name
            if name in ("fault", "question") and isinstance(call.args[0], ast.Constant):
                assert f"e_{call.args[0].value}" in catalogue()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"where": "uf"}, "COLUMN=VALUE"),
        ({"where": "state=SP"}, "No column is named 'state'"),
        ({"where": "uf=Sao"}, "no value 'Sao'.*\n  --where uf=SP"),
        ({"where": "uf!=SP"}, "No row meets"),
        ({"column": "n + n"}, "same column twice"),
        ({"column": 3}, "must be text"),
        ({"year": "2022"}, "whole number"),
        ({"first_date": ONE, "step": "day"}, "has its own dates"),
    ],
)
def test_a_bad_option_is_named(read, options, cause):
    with pytest.raises(EpilibError, match=cause):
        read(f"date;uf;n\n{ONE};SP;4\n{TWO};SP;7", **options)


@pytest.mark.parametrize("typed", ["", "--sum-rows"])
def test_editions_are_never_offered_as_a_sum(read, typed):
    days = [f"2024-01-{day:02}" for day in range(1, 13)]
    rows = [[days[n], days[m], 100 + m - n] for m in range(12) for n in range(max(m - 2, 0), m + 1)]
    with pytest.raises(EpilibError, match="--report-date-column as_of") as raised:
        read([["date", "as_of", "cases"], *rows], typed)
    assert "--sum-over" not in str(raised.value)


@pytest.mark.parametrize("header", ["days_to_reported", "delay"])
@pytest.mark.parametrize("last", ["", f"\n{THREE},1,NA"])
def test_counts_by_delay_are_offered_whole(ask, read, header, last):
    text = f"date,{header},cases\n{ONE},0,4\n{ONE},1,9\n{TWO},0,5\n{TWO},1,8\n{THREE},0,6{last}"
    (answer,) = ask(text)
    assert read(text, answer).cases.tolist() == [13, 13, 6]
    with pytest.raises(EpilibError, match=f"--report-date-column {header}"):
        read(text)
