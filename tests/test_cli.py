"""The commands for a user's own file, run as a user runs them."""

import errno
import io
import subprocess
import sys

import pandas as pd
import pytest

from epitools import cli
from epitools.cli import main

EPILIB = [sys.executable, "-m", "epilib"]


def save(path, cases):
    dates = pd.date_range("2022-07-02", periods=len(cases), freq="7D")
    pd.DataFrame({"date": dates, "place": "Chile", "cases": cases}).to_csv(path, index=False)
    return path


def test_cases_prints_the_series_and_keeps_notes_apart(tmp_path, capsys):
    (tmp_path / "c.csv").write_text("Data;Acumulado\n14/08/2022;1.005\n13/08/2022;998\n")
    assert main(["cases", str(tmp_path / "c.csv")]) == 0
    out, err = capsys.readouterr()
    assert out == "date,cases\n2022-08-13,998\n2022-08-14,7\n"
    assert "day first" in err


def test_a_question_is_asked_in_portuguese_and_its_answer_works(tmp_path, capsys):
    rows = [f"2022-08-1{day};{age};{n}" for day in (3, 4) for age, n in [("0-14", 2), ("15+", day)]]
    (tmp_path / "c.csv").write_text("\n".join(["data;faixa;casos", *rows]))
    command = ["cases", str(tmp_path / "c.csv"), "--lang", "pt"]
    assert main(command) == 1
    assert "\n  --where faixa=15+   # 7 casos em 2 contagens, de " in capsys.readouterr().err
    assert main([*command, "--where", "faixa=15+"]) == 0
    assert capsys.readouterr().out == "date,cases\n2022-08-13,3\n2022-08-14,4\n"


def test_rt_is_level_across_a_missing_week_and_flags_it(tmp_path, capsys):
    path = save(tmp_path / "c.csv", [70] * 10 + [None] + [70] * 4)
    assert main(["rt", str(path), "--si-mean", "5", "--si-sd", "2"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="date_end")
    assert table["mean"]["2022-08-06":].to_numpy() == pytest.approx(1, abs=0.02)
    # The week ends on 10 September. It is in windows until the 16th, and causes cases after that.
    assert table["flag"].dropna().index[[0, -1]].tolist() == ["2022-09-04", "2022-09-23"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["cases", "absent.csv"], "absent.csv"),
        (["rt", "c.csv"], "--si-mean"),
        (["rt", "c.csv", "--si", "guo2022", "--window", "900"], "too short"),
        (["cases", "c.csv", "--missing", "drop"], "invalid choice"),
        (["report", "c.csv", "-o", "c.csv"], "case file itself"),
        (["report", "c.csv", "--place", "Peru"], "no place 'Peru'"),
    ],
)
@pytest.mark.slow
def test_an_error_is_one_line_and_leaves_the_report_whole(tmp_path, arguments, cause):
    save(tmp_path / "c.csv", [5, 8, 3])
    (tmp_path / "report.html").write_text("earlier")
    result = subprocess.run([*EPILIB, *arguments], cwd=tmp_path, capture_output=True, text=True)
    asides = ("note:", "[", "  --")  # notes, progress, and the answers to a question
    (line,) = [line for line in result.stderr.splitlines() if not line.startswith(asides)]
    assert result.returncode != 0
    assert line.startswith("epilib: error:")
    assert cause in line
    assert (tmp_path / "report.html").read_text() == "earlier"


@pytest.mark.parametrize(
    ("platform", "error", "status"),
    [
        ("linux", BrokenPipeError(errno.EPIPE, "Broken pipe"), 141),
        ("win32", BrokenPipeError(errno.EPIPE, "Broken pipe"), 141),
        ("win32", OSError(errno.EINVAL, "Invalid argument"), 141),
        ("win32", OSError(errno.EINVAL, "Invalid argument", "what?.html"), 1),
        ("win32", OSError(errno.ENOSPC, "No space left on device"), 1),
        ("linux", OSError(errno.EINVAL, "Invalid argument"), 1),
    ],
)
def test_only_a_closed_pipe_ends_in_silence(tmp_path, capsys, platform, error, status):
    def fail(arguments):
        raise error

    with (tmp_path / "out").open("w") as out, pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        patch.setattr(sys, "platform", platform)
        patch.setitem(cli._COMMANDS, "cases", fail)
        assert main(["cases", "c.csv"]) == status
    assert (capsys.readouterr().err == "") == (status == 141)


def test_help_loads_nothing_heavy():
    code = "import sys, epitools.cli; print({'numpy', 'pandas', 'sympy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.slow
def test_a_report_does_not_need_jupyter_book(tmp_path):
    """With None in sys.modules, Python acts as if a package were not installed."""
    absent = dict.fromkeys(["jupyter_book", "sphinx", "myst_nb", "statsmodels"])
    code = f"import sys; sys.modules.update({absent}); import epilib.__main__"
    command = [sys.executable, "-c", code]
    save(tmp_path / "c.csv", [5, 8, 3])
    subprocess.run([*command, "report", "c.csv"], cwd=tmp_path, check=True)
    assert "Outbreak report" in (tmp_path / "report.html").read_text("utf-8")
    book = subprocess.run([*command, "book"], cwd=tmp_path, capture_output=True, text=True)
    assert 'needs the extra "book"' in book.stderr


def test_a_report_without_its_tools_names_the_smaller_extra(monkeypatch, capsys):
    monkeypatch.setattr(cli, "find_spec", lambda name: name != "papermill")
    assert main(["report", "--notebook", "report.ipynb"]) == 1
    assert 'pip install ".[report]"' in capsys.readouterr().err
