"""How often a nowcast is right, when real and simulated outbreaks are replayed day by day."""

import io
import shutil
import subprocess
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from epilib import estimate_rt, nowcast
from epilib.papers.datasets import registry
from epitools.report.case_rt import rt_of_file
from epitools.report.late import read_outbreak
from tests.benchmarks.delayed import (
    KINDS,
    START,
    held,
    relative_score,
    replay,
    replay_editions,
    replay_kind,
)
from tests.benchmarks.rows import Row, not_measured
from tests.benchmarks.timing import best_of

INTERVAL = (8.5, 5.0)
TUESDAYS = pd.date_range("2022-08-02", periods=9, freq="7D")
#: New York's two kinds of date: the start of their headers, the first nowcast, the longest delay.
NEW_YORK = {"diagnosis": ("dx", "2022-08-02", 14), "onset": ("onset", "2022-08-09", 28)}
REPLAYS = "Series | Nowcasts | 95% held | 50% held | Score"
LAST_RT = "New York | `epilib rt` | The report | No nowcast"
HUS = "data(husO104Hosp, package = 'surveillance'); write.csv(husO104Hosp)"
SALMONELLA = """suppressMessages(library(surveillance)); data(salmAllOnset)
write.csv(salmAllOnset@control$reportingTriangle$n)"""


def new_york(path, kind):
    prefix = NEW_YORK[kind][0]
    table = pd.read_csv(path, usecols=[f"{prefix}_date", f"{prefix}_report_date"])
    return as_cases(table.dropna())


def as_cases(dates):
    return dates.apply(pd.to_datetime).set_axis(["onset", "entered"], axis=1).assign(cases=1)


def from_r(script):
    """A table that R prints, or None without R or its package."""
    if not shutil.which("Rscript"):
        return None
    run = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True)
    return None if run.returncode else pd.read_csv(io.StringIO(run.stdout), index_col=0)


def replay_row(name, replayed):
    shares = f"{held(replayed):.0%} | {held(replayed, 0.25, 0.75):.0%}"
    return Row(
        name, f"{len(replayed)} | {shares} | {relative_score(replayed):.2f}", columns=REPLAYS
    )


def last_rt(table, days, column, noise):
    """The command's last Rt as on each day, beside its eventual value. NaN where it declines."""
    daily = table.groupby("onset")["cases"].sum().asfreq("D", fill_value=0)
    eventual = estimate_rt(daily, *INTERVAL).set_index("date_end")["mean"]
    rows = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "cases.csv")
        for day in days:
            table.loc[table["entered"] <= day, ["onset", "entered"]].to_csv(path, index=False)
            file = read_outbreak(path, column, date_column="onset")
            rows.append(rt_of_file(file, *INTERVAL, window=7, noise=noise).iloc[-1])
    last = pd.DataFrame(rows).set_index("date_end")
    return last.assign(eventual=eventual[last.index])


def rt_row(kind, table):
    counts = []
    for column, noise in [
        ("entered", "poisson"),
        ("entered", "negative-binomial"),
        (None, "poisson"),
    ]:
        last = last_rt(table, TUESDAYS, column, noise)
        inside = last["eventual"].between(last["q025"], last["q975"]).sum()
        given = last["mean"].count()
        counts.append(f"{inside} of {given}" if given else "none given")
    return Row(f"By {kind}", " | ".join(counts), columns=LAST_RT)


def salmonella_row(triangle):
    cases = triangle.set_axis(range(triangle.shape[1]), axis=1).stack().dropna()
    onset = pd.to_datetime(cases.index.get_level_values(0))
    entered = onset + pd.to_timedelta(7 * cases.index.get_level_values(1), unit="D")
    table = pd.DataFrame({"onset": onset, "entered": entered, "cases": cases.to_numpy()})
    days = pd.date_range("2003-01-06", "2015-06-29", freq="42D")
    return replay_row("Salmonella in Germany, weekly", replay(table, days, 70))


def simulated_row():
    """Each kind of outbreak is run with seeds that had no part in the design."""
    replays = [replay_kind(kind, range(1000, 1060)) for kind in KINDS]
    outer, scores = ([measure(r) for r in replays] for measure in (held, relative_score))
    inner = [held(replayed, 0.25, 0.75) for replayed in replays]
    spans = [f"{min(shares):.0%} to {max(shares):.0%}" for shares in (outer, inner)]
    result = f"60 each | {' | '.join(spans)} | {min(scores):.2f} to {max(scores):.2f}"
    return Row(f"{len(KINDS)} kinds of simulated outbreak", result, columns=REPLAYS)


def million_rows():
    rng = np.random.default_rng(0)
    onset = START + pd.to_timedelta(rng.integers(0, 700, 10**6), unit="D")
    entered = onset + pd.to_timedelta(rng.gamma(2, 8, 10**6).astype(int), unit="D")
    table = pd.DataFrame({"onset": onset, "entered": entered}).astype(str)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        seconds, _ = best_of(1, lambda: nowcast(table, as_of="2025-11-30", max_delay=60))
    return Row("A million rows of text, with delays of up to 60 days", f"{seconds:.1f} s")


def measure():
    entry = registry()["nyc_report_dates"]
    if entry.is_present():
        for kind, (_, first, max_delay) in NEW_YORK.items():
            table, days = new_york(entry.path, kind), pd.date_range(first, "2022-09-30", freq="2D")
            yield replay_row(f"Mpox in New York, by {kind}", replay(table, days, max_delay))
    else:
        yield not_measured("Mpox in New York", "`epilib data download`")
    if (hus := from_r(HUS)) is not None:
        days = pd.date_range("2011-05-30", "2011-06-20")
        yield replay_row("Haemolytic uraemic syndrome in Germany", replay(as_cases(hus), days, 15))
        yield salmonella_row(from_r(SALMONELLA))
    else:
        yield not_measured("Two diseases in Germany", "R, with the package surveillance")
    yield simulated_row()
    for name, share in {"up": 0.9, "both ways": 1, "down": 1.1}.items():
        replayed = pd.DataFrame([replay_editions(seed, share) for seed in range(1000, 1060)])
        yield replay_row(f"Simulated editions, revised {name}", replayed)
    if entry.is_present():
        yield from (rt_row(kind, new_york(entry.path, kind)) for kind in NEW_YORK)
    yield million_rows()
