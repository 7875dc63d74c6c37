"""Show an outbreak's results, section by section, in the reader's language.

Text goes out as escaped HTML and never as Markdown, so a user's names stay text. The sentences
are in sentences/report.toml.
"""

import base64
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter
from matplotlib.figure import Figure

from epilib.chapter.display import show, small_png
from epilib.core.messages import Message
from epilib.drawing.plots import draw_rt
from epilib.drawing.style import COLOURS, BookFigure
from epitools.report.case_rt import reported
from epitools.report.nowcast_file import NowcastFile
from epitools.report.outbreak import LEAST_CASES, LEAST_WEEKS, Outbreak
from epitools.report.summary import conclusions, interval_origin
from epitools.report.templates import render
from epitools.report.voice import Voice

#: The forecasting methods in the order shown. Each has its marker, and the days by which it is
#: drawn to one side, so that the three error bars do not overlap.
_METHODS = {"trend": ("o", -1.2), "model": ("s", 0), "baseline": ("D", 1.2)}
#: The weeks of observations that are drawn beside the fitted model, and before the forecast.
_WEEKS_WITH_MODEL, _WEEKS_BEFORE_FORECAST = 40, 12
#: A fit is called poor unless it explains more than this share of the variance.
_POOR_R2 = 0.5
#: The edges of a chart, as shares of its figure. They leave room for counts of seven digits.
_MARGINS = {"left": 0.12, "right": 0.97, "bottom": 0.14, "top": 0.89}
#: The chart of Rt reaches at least this high.
_LEAST_RT_SCALE = 2
#: An axis of fewer days than this is labelled with days, and a longer one with months.
_SHORT_AXIS = 200


@dataclass(frozen=True)
class Report:
    """The sections of a report. Each public method shows one of them.

    Parameters
    ----------
    outbreak : Outbreak
        The analyses to show.
    language : {"en", "pt"}
        English or Portuguese.
    page : dict, optional
        Receives each section's blocks of HTML. Without it, they are displayed in the notebook.
    """

    outbreak: Outbreak
    language: str
    page: dict[str, list[str]] | None = None

    def reading(self) -> None:
        """Show how the file was read."""
        self._write("reading", items=[note.to(self.language) for note in self.outbreak.file.notes])

    def curve(self) -> None:
        """Draw the cases per day, and mark suspected backlogs and interpolated counts."""
        file, lengths = self.outbreak.file, self.outbreak.lengths
        rates = reported(file) / lengths
        edges = rates.index.insert(0, rates.index[0] - pd.Timedelta(days=lengths[0]))
        middles = pd.Series(rates.index - pd.to_timedelta(lengths / 2, unit="D"), rates.index)
        figure, ax = _figure()
        ax.fill_between(edges, [0, *rates], step="pre", linewidth=0, label=self._label("reported"))
        if isinstance(file, NowcastFile):
            self._draw_to_come(ax, file, edges)
        for name, dates, marker, colour in [
            ("backlog", self.outbreak.backlogs, "v", COLOURS["red"]),
            ("interpolated", file.interpolated, "x", COLOURS["black"]),
        ]:
            if len(dates):
                label = self._label(name)
                ax.plot(middles[dates], rates[dates], marker, color=colour, ms=7, label=label)
        self._show(figure, ax, "curve", self._label("per_day"))
        lines = [*self._if_nowcast("curve"), self._say.backlogs(self.outbreak.backlogs)]
        self._write("curve", lines=lines)

    def rt(self) -> None:
        """Draw the reproduction number, and count the estimates that carry each flag."""
        outbreak, say = self.outbreak, self._say
        table = outbreak.rt.set_index("date_end")
        if table["mean"].isna().all():
            return self._write("rt", lines=[say("too_short")])
        figure, ax = _figure()
        draw_rt(ax, table, self._labels("mean", "interval", "weak"))
        # Only the reliable estimates set the scale, and of their intervals only the usual ones.
        reliable = table[table["flag"] == ""]
        ends = [reliable["mean"].max(), reliable["q975"].quantile(0.9), *reliable["q975"].tail(1)]
        top = 1.15 * np.nanmax([_LEAST_RT_SCALE, *ends])
        ax.set_ylim(top=top)
        mean, sd = say.number(outbreak.si_mean, 1), say.number(outbreak.si_sd, 1)
        late = say("and_late" if isinstance(outbreak.file, NowcastFile) else "but_not_late")
        window = say.count(outbreak.window, "days")
        self._show(figure, ax, "rt", "Rt", window=window, mean=mean, sd=sd, late=late)

        flags = table["flag"].str.split("; ").explode()
        items = [
            say("flag", name=say(f"f_{flag.replace(' ', '_')}"), count=count)
            for flag, count in flags[flags != ""].value_counts(sort=False).items()
        ]
        lines = [] if outbreak.file.imported is None else [say("imported")]
        lines += self._spread()
        if origin := interval_origin(outbreak, say):
            lines.append(origin)
        if (table["mean"] > top).any():
            lines.append(say("off_scale"))
        if items:
            lines.append(say("flags"))
        self._write("rt", lines=lines, items=items)

    def index(self) -> None:
        """Draw the propagation index."""
        table = self.outbreak.index
        if table["smoothed"].count() < 2:
            return self._write("index", lines=[self._say("too_short")])
        figure, ax = _figure()
        ax.plot(table["smoothed"], label=self._label("index"))
        if table["no_base"].any():
            marked = table.loc[table["no_base"], "smoothed"]
            ax.plot(marked, "o", color=COLOURS["red"], mfc="white", label=self._label("no_base"))
        ax.axhline(1, color="black", linewidth=0.8)
        self._show(figure, ax, "index", self._label("index"))
        if lines := self._spread() + self._if_nowcast("median"):
            self._write("index", lines=lines)

    def model(self) -> None:
        """Draw the fitted model, and give its estimates with the reasons to doubt them."""
        outbreak, say = self.outbreak, self._say
        fit, intervals, weeks = outbreak.fit, outbreak.intervals, outbreak.weeks
        if fit is None or intervals is None:
            return self._write(
                "model", lines=[say("no_model", weeks=LEAST_WEEKS, cases=LEAST_CASES)]
            )
        if outbreak.backtest is None:
            self._write("model", warning=say("model_untested"))
        elif outbreak.lost("model"):
            self._write("model", warning=say("model_lost"))
        figure, ax = _figure()
        self._draw_weeks(ax, _WEEKS_WITH_MODEL)
        ax.plot(weeks.index[-len(fit.fitted) :], fit.fitted, label=self._label("model"))
        self._show(figure, ax, "model", self._label("per_week"), weeks=len(fit.fitted))

        rows = [self._labels("quantity", "mean", "interval")]
        rows += [self._estimate_row(name, row) for name, row in intervals.iterrows()]
        items = [say(w.key) for w in fit.warnings if w.key in ("unconverged", "saturated")]
        items += [self._interval_warning(warning) for warning in intervals["warning"] if warning]
        explained = max(0, np.nan_to_num(fit.r2))
        if explained <= _POOR_R2:
            items.append(say("poor_fit"))
        lines = [say("r2", share=say.number(100 * explained)), *self._if_nowcast("median")]
        self._write("model", rows=rows, lines=lines, items=items)

    def forecast(self) -> None:
        """Draw and tabulate the forecasts, and give their scores in the back-test."""
        forecasts, say = self.outbreak.forecasts, self._say
        if forecasts is None:
            return self._write(
                "forecast", lines=[cast(Message, self.outbreak.no_trend).to(self.language)]
            )
        methods = [name for name in _METHODS if name in forecasts]
        figure, ax = _figure()
        self._draw_weeks(ax, _WEEKS_BEFORE_FORECAST)
        for name in methods:
            table, (marker, shift) = forecasts[name], _METHODS[name]
            dates = table.index + pd.Timedelta(days=shift)
            bars = [table[0.5] - table[0.025], table[0.975] - table[0.5]]
            ax.errorbar(
                dates, table[0.5], bars, fmt=marker, ms=5, capsize=3, label=self._label(name)
            )
        self._show(figure, ax, "forecast", self._label("per_week"))

        rows = [self._labels("week", *methods)]
        for date in forecasts["trend"].index:
            weeks = [forecasts[name].loc[date] for name in methods]
            cells = [f"{say.number(w[0.5])} ({say.range(w[0.025], w[0.975])})" for w in weeks]
            rows.append([f"{date:%Y-%m-%d}", *cells])
        self._write("forecast", lines=self._if_nowcast("forecast"), rows=rows)
        self._backtest()

    def summary(self, *, example: bool) -> None:
        """Show the conclusions. With ``example``, say that they are of the bundled series."""
        lines = [self._say("example")] if example else []
        headline, *points = conclusions(self.outbreak, self._say)
        self._write("summary", warning=headline, lines=lines, items=points)

    def record(self, name: str, settings: Mapping[str, Any]) -> None:
        """Show the file's name and checksum, and the settings."""
        given = ", ".join(f"{key} = {value}" for key, value in sorted(settings.items()) if value)
        items = [
            f"{self._label('file')}: {name}",
            f"SHA-256: {self.outbreak.file.sha256}",
            f"{self._label('settings')}: {given}",
        ]
        self._write("record", items=items)

    def _draw_to_come(self, ax: Axes, file: NowcastFile, edges: pd.DatetimeIndex) -> None:
        """Draw the cases still to come on top of those reported, with their interval."""
        lengths = self.outbreak.lengths
        so_far = reported(file) / lengths
        nowcast = file.quantiles([0.025, 0.5, 0.975]).div(lengths, axis=0)
        band = ax.fill_between(edges, [0, *so_far], [0, *nowcast[0.5]], step="pre", linewidth=0)
        band.set(facecolor=COLOURS["orange"], alpha=0.7, label=self._label("to_come"))
        middles = so_far.index - pd.to_timedelta(lengths / 2, unit="D")
        is_open = (nowcast[0.975] > nowcast[0.025]).to_numpy()
        bars = middles[is_open], nowcast[0.025][is_open], nowcast[0.975][is_open]
        ax.vlines(*bars, color=COLOURS["black"], linewidth=0.8, label=self._label("interval"))
        # The last day's interval can be so long that it would flatten the curve.
        ax.set_ylim(top=min(ax.get_ylim()[1], 2 * nowcast[0.5].max()))

    def _draw_weeks(self, ax: Axes, count: int) -> None:
        """Draw the last weeks' reported cases, and the nowcast of those that may still change."""
        outbreak = self.outbreak
        eventual = outbreak.weeks.tail(count)
        so_far = outbreak.in_weeks(reported(outbreak.file).to_numpy()).tail(count)
        ax.plot(so_far, "ko", label=self._label("reported"))
        if (eventual != so_far).any():
            ax.plot(eventual[eventual != so_far], "ko", mfc="white", label=self._label("nowcast"))

    def _if_nowcast(self, name: str) -> list[str]:
        """Return a sentence on the nowcast's part in a section, if there is a nowcast."""
        is_nowcast = isinstance(self.outbreak.file, NowcastFile)
        return [self._say(f"nowcast_{name}")] if is_nowcast else []

    def _backtest(self) -> None:
        """Show each method's mean score, error and coverage in the back-test."""
        tests, say = self.outbreak.backtest, self._say
        if tests is None:
            return self._write("forecast", lines=[say("untested")])
        means = tests.groupby("method")[["score", "error", "covered"]].mean()
        rows = [self._labels("method", "score", "error", "covered")]
        for name in _METHODS:
            score, error, covered = means.loc[name]
            cells = [say.number(score, 1), say.number(error, 1), f"{covered:.0%}"]
            rows.append([self._label(name), *cells])
        lines = [say("tested", origins=tests["origin"].nunique()), *self._if_nowcast("backtest")]
        if self.outbreak.regrouped:
            lines.append(say("regrouped"))
        self._write("forecast", lines=lines, rows=rows)

    def _estimate_row(self, name: str, row: pd.Series) -> list[str]:
        """Write one fitted quantity with its interval. An open-ended estimate is not given."""
        estimate, low, high = row[["estimate", "low", "high"]]
        if name != "beta":
            # The group's size and the initial number infected are known only roughly.
            estimate, low, high = (float(f"{value:.2g}") for value in (estimate, low, high))
        places = 2 if name == "beta" or low < 1 else 0
        is_open = row["warning"] and row["warning"].key in ("open_ended", "unidentified")
        best = self._label("open") if is_open else self._say.number(estimate, places)
        return [self._label(name), best, self._say.range(low, high, places)]

    def _interval_warning(self, warning: Message) -> str:
        """Translate an interval's warning, with our labels in place of the model's symbols."""
        labels = {field: f"“{self._label(name)}”" for field, name in warning.values.items()}
        return self._say(warning.key, **labels)

    def _spread(self) -> list[str]:
        """Warn that a curve by days is partly assumed, if some counts cover more than a week."""
        longest = self.outbreak.lengths.max()
        return [self._say("spread", days=longest)] if longest > 7 else []

    def _show(self, figure: Figure, ax: Axes, section: str, y_label: str, **values: Any) -> None:
        """Finish a section's figure and display it. The ``values`` fill in its caption."""
        ax.set(xlabel=self._label("date"), ylabel=y_label)
        ax.set_ylim(bottom=0)
        if self.language == "pt":
            is_short = np.ptp(ax.get_xlim()) < _SHORT_AXIS
            ax.xaxis.set_major_formatter(DateFormatter("%d/%m" if is_short else "%m/%Y"))
            ax.tick_params(axis="x", labelsize=8.5)
            ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace(".", ","))
        figure.legend(loc="upper center", ncols=5)
        heading, caption = self._say(f"h_{section}"), self._say(f"c_{section}", **values)
        words = {"caption": caption, "alt": f"{heading}. {caption}"}
        if self.page is None:
            show(figure, f"report-{section}", **words)
        else:
            self._write(section, png=base64.b64encode(small_png(figure)).decode(), **words)

    @property
    def _say(self) -> Voice:
        """The writer of sentences and numbers in the report's language."""
        return Voice(self.language)

    def _label(self, name: str) -> str:
        """Return the label of an axis, a curve or a column."""
        return self._say(f"l_{name}")

    def _labels(self, *names: str) -> list[str]:
        """Return several labels, such as a table's headings."""
        return [self._label(name) for name in names]

    def _write(self, section: str, **parts: Any) -> None:
        """Show any of a bold ``warning``, ``lines``, a table's ``rows`` and a list's ``items``."""
        html = render("report_block.html", **parts)
        if self.page is None:
            display({"text/html": html}, metadata={"epilib": {"role": "report"}}, raw=True)
        else:
            self.page.setdefault(section, []).append(html)


def _figure() -> tuple[Figure, Axes]:
    """Make a figure with fixed margins. To find its own, matplotlib would draw it twice."""
    figure = BookFigure(figsize=(7.4, 3.4))
    return figure, figure.subplots(gridspec_kw=_MARGINS)
