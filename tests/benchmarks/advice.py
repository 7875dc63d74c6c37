"""How often the report is right: its grade, its Rt and its forecast."""

import io
import shutil
import subprocess

import numpy as np
import pandas as pd

from epilib import estimate_rt, forecast, weighted_interval_score
from epilib.forecasting import LEVELS
from epilib.forecasting.baselines import hub_baseline
from epilib.forecasting.trend import grade
from epilib.papers.datasets import external, registry
from epilib.papers.outbreaks import contest, held_out, outbreaks, relative_scores, stated_chances
from tests.benchmarks.changes import CHANGES, held
from tests.benchmarks.rows import Row, not_measured
from tests.benchmarks.simulated import PATHS, reported_weeks
from tests.benchmarks.waves import SPEEDS, two_waves, waves

METHODS = {"ours": forecast, "baseline": hub_baseline}
INTERVAL = (8.5, 5.0)
#: Weekly series from the R package surveillance.
OTHER_DISEASES = """
suppressMessages(library(surveillance))
data(influMen, campyDE, measlesDE, fluBYBW, hepatitisA, salmHospitalized)
weeks <- list(influenza = influMen$observed[, 1], meningococcus = influMen$observed[, 2],
  campylobacter = campyDE$case, measles = rowSums(observed(measlesDE)),
  southern_influenza = rowSums(observed(fluBYBW)), hepatitis_a = c(hepatitisA$observed),
  salmonella = c(observed(salmHospitalized)))
write.csv(sapply(weeks, tail, 156), row.names = FALSE)
"""


def grade_rows(label, weeks):
    """Judge rises and falls apart, for our grades and for the bare comparison."""
    rose, trend = weeks["rose"] == 1, weeks["chance"].map(grade)
    rules = {
        "our grade": (trend.str.contains("growing"), trend.str.contains("declining")),
        "the bare comparison": (weeks["above"] == 1, weeks["above"] == 0),
    }
    columns = "Weeks, and rule | Rises named | Of those named, rose | Falls named | Of those, fell"
    for rule, (up, down) in rules.items():
        shares = up[rose].mean(), rose[up].mean(), down[~rose].mean(), 1 - rose[down].mean()
        yield Row(f"{label}: {rule}", " | ".join(f"{x:.0%}" for x in shares), columns=columns)


def chance_row(label, weeks):
    """Give Brier scores. The bare comparison is given the chances that suit it best."""
    rose, trend = weeks["rose"], weeks["chance"].map(grade)
    chances = weeks["chance"], rose.groupby(weeks["above"]).transform("mean"), rose.mean()
    figures = [f"{len(weeks)}", *(f"{((chance - rose) ** 2).mean():.3f}" for chance in chances)]
    figures += [f"{rose[trend == name].mean():.0%}" for name in ("unclear", "declining")]
    columns = "Series | Weeks | Ours | Bare | Base rate | Unclear, and rose | Declining, and rose"
    return Row(label, " | ".join(figures), columns=columns)


def forecast_row(label, results):
    logs = weighted_interval_score(np.log1p(results[list(LEVELS)]), np.log1p(results["observed"]))
    scores = [relative_scores(rows, "baseline") for rows in (results, results.assign(score=logs))]
    wide, middle = results.query("method == 'ours'")[["covered", "middle"]].mean()
    result = f"{scores[0]['ours']:.2f} | {scores[1]['ours']:.2f} | {wide:.0%} | {middle:.0%}"
    columns = "Series | Score on counts | On logarithms | In the 95% interval | In the 50%"
    return Row(label, result, columns=columns)


def rt_rows():
    rng, rows = np.random.default_rng(2024), []
    for numbers in PATHS.values():
        truth = np.convolve(numbers, np.ones(7) / 7)
        for noise in (0, 0.18, 0.35):
            for first_cases in [5, 20, 100] * 5:
                cases = reported_weeks(numbers, INTERVAL, first_cases, noise, rng)
                for kind in ("poisson", "negative-binomial"):
                    rt = estimate_rt(cases, *INTERVAL, noise=kind).query("t_end >= 28 & flag == ''")
                    inside = pd.Series(truth[rt["t_end"] - 1], rt.index).between(rt.q025, rt.q975)
                    rows.append((kind, noise, inside.mean(), (rt.q975 - rt.q025).mean()))
    means = pd.DataFrame(rows, columns=["kind", "noise", "held", "width"])
    means = means.groupby(["kind", "noise"]).mean()
    ours, cori = means.loc["negative-binomial"], means.loc["poisson"]
    for noise in (0, 0.18, 0.35):
        width = ours.width[noise] / cori.width[noise]
        result = f"{ours.held[noise]:.0%} | {cori.held[noise]:.0%} | {width:.2f}"
        columns = "Reporting noise | Ours holds the truth | Cori's does | Our width over Cori's"
        yield Row(f"{noise:.0%}", result, columns=columns)


def other_diseases():
    """Return the series from R, or nothing if it or its package is absent."""
    command = ["Rscript", "-e", OTHER_DISEASES]
    run = shutil.which("Rscript") and subprocess.run(command, capture_output=True, text=True)
    if not run or run.returncode:
        return {}
    return {k: v.to_numpy(float) for k, v in pd.read_csv(io.StringIO(run.stdout)).items()}


def simulated_rows():
    rng = np.random.default_rng(1976)
    for speed in SPEEDS:
        results = contest(waves(speed, rng), METHODS, every=4 if speed < 2 else 1, jobs=2)
        yield forecast_row(f"Simulated waves, times {speed} in a week", results)
    yield forecast_row("Simulated second waves", contest(two_waves(rng), METHODS, jobs=2))
    for kind in CHANGES:
        usual, _ = held(kind, [0, 0.1, 0.2] * 6, rng)
        noisy, _ = held(kind, [0.35] * 10, rng)
        failure = "under 80%" if usual.min() < 0.8 else ""
        columns = "Change | Held | With 35% reporting noise"
        yield Row(kind.capitalize(), f"{usual.min():.0%} | {noisy.min():.0%}", failure, columns)


def measure():
    groups = {}
    if all(entry.is_present() for entry in registry().values()):
        series = outbreaks(external("owid_daily"), external("who_africa_weekly"))
        groups["The 21 outbreaks"] = series
        groups["The 10 held out"] = {name: series[name] for name in held_out(series)}
    else:
        yield not_measured("The 21 outbreaks", "`epilib data download`")
    if others := other_diseases():
        groups["Other diseases"] = others
    else:
        yield not_measured("Other diseases", "Debian's r-cran-surveillance")
    chances = {label: stated_chances(series) for label, series in groups.items()}
    for label, weeks in chances.items():
        yield from grade_rows(label, weeks)
    for label, weeks in chances.items():
        yield chance_row(label, weeks)
    for label, series in groups.items():
        yield forecast_row(label, contest(series, METHODS, jobs=2))
    yield from simulated_rows()
    yield from rt_rows()
