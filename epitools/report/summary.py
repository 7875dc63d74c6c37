"""What the report concludes, in a few sentences that are no surer than the counts."""

import math

import numpy as np
import pandas as pd

from epilib.forecasting.trend import rounded_chance
from epilib.rt.serial_intervals import INTERVALS
from epitools.report.case_rt import LITTLE_REPORTED, reported
from epitools.report.nowcast_file import NowcastFile
from epitools.report.outbreak import HORIZON, Outbreak
from epitools.report.voice import Voice

#: The reader's notes that cast doubt on the counts have keys that start with one of these.
_DOUBTS = (
    *("missing", "negative", "never_falls", "disagree", "undated", "unplaced", "history"),
    *("suspect", "unchecked"),
)
#: The notes on absent places and late reports, which the summary repeats.
_REPEATED = (
    *("missing_places", "incomplete", "offer_nowcast", "delays_cut_short"),
    *("reports_paused", "stray_reports", "reported_too_late", "withdrawn_too_late"),
)
#: The way that each grade points.
_SIDES = {"growing": 1, "likely growing": 1, "likely declining": -1, "declining": -1}
#: At a slower weekly rate, cases take over a year to double or to halve, and we call them level.
_LEVEL_RATE = 7 * math.log(2) / 365
#: Counts of long periods show a direction if they moved the same way this many times running.
_SHORTEST_RUN = 2
#: A forecast differs from another count only if it does so by this share, and by this many cases.
_NOTABLE_SHARE, _NOTABLE_CASES = 0.15, 2


def conclusions(outbreak: Outbreak, say: Voice) -> list[str]:
    """Return the conclusion in one sentence, and then the other points that apply."""
    notes = outbreak.file.notes
    items = [headline(outbreak, say), _caveat(outbreak, say), _size(outbreak, say)]
    if outbreak.grade:
        items.append(_pace(outbreak, say))
    if not _is_quiet(outbreak):
        items.append(_rt(outbreak, say))
    items += _forecast(outbreak, say)
    if outbreak.grade:
        items.append(why_they_differ(outbreak, say))
    if outbreak.grade or outbreak.ends_unknown:
        items.append(_without_last_week(outbreak, say))
    if len(outbreak.backlogs):
        items.append(say.backlogs(outbreak.backlogs))
    if any(note.key.startswith(_DOUBTS) for note in notes):
        items.append(say("doubts"))
    if not any(note.key in ("incomplete", "nowcast_from") for note in notes):
        items.append(say("late"))
    items += [note.to(say.language) for note in notes if note.key in _REPEATED]
    return [item for item in items if item]


def headline(outbreak: Outbreak, say: Voice) -> str:
    """Give the grade and its chance in one sentence, or else the most that the counts show."""
    if outbreak.chance is not None:
        percent = round(100 * rounded_chance(outbreak.chance))
        return say("graded", grade=_grade(outbreak, say).capitalize(), percent=percent)
    if _is_quiet(outbreak):
        cases = reported(outbreak.file)
        return say("quiet", date=f"{cases.index[cases > 0].max():%Y-%m-%d}")
    return _run_of_long_periods(outbreak, say) or say("unclear")


def why_they_differ(outbreak: Outbreak, say: Voice) -> str:
    """Explain, in one sentence, why the grade, the pace, Rt and the forecast do not all agree."""
    if outbreak.growth is None or outbreak.forecast is None:
        return ""
    rt, growth, weeks = outbreak.last_rt, outbreak.growth, outbreak.weeks.to_numpy()[-3:]
    # Each of these is 1 for up, -1 for down and 0 for neither. An estimate whose interval allows
    # both ways counts only where the grade, or for Rt the forecast, points against it.
    side = _SIDES.get(outbreak.grade or "", 0)
    ahead = _notable_change(weeks[-1], outbreak.forecast[0.5].iloc[-1])
    pace = _side(growth.low, growth.high)
    if growth.median * side < -_LEVEL_RATE:
        pace = -side
    by_rt = sure_rt = 0 if rt is None else _side(rt["q025"] - 1, rt["q975"] - 1)
    if rt is not None and (round(rt["mean"], 2) - 1) * (side or ahead) < 0:
        by_rt = -(side or ahead)

    against = {by_rt, pace, ahead if side else 0} - {side, 0}
    if not against:
        return say("rt_wide") if side and rt is not None and not sure_rt else ""
    # Is the last week above, or below, both the week before and the mean of the last three?
    move = _side(*sorted([weeks[-1] - weeks[-2], weeks[-1] - weeks.mean()]))
    if against == {move} and by_rt == move and ahead * side >= 0:
        return say("rise_may_end" if move > 0 else "fall_may_end")
    low, median, high = np.quantile(outbreak.futures[:, :3].mean(axis=1), [0.1, 0.5, 0.9])
    values = {"last": weeks[-1], "past": weeks.mean(), "median": median, "low": low, "high": high}
    key = "other_weeks" if side or by_rt * ahead < 0 else "still_unclear"
    return say(key, **{name: say.number(value) for name, value in values.items()})


def interval_origin(outbreak: Outbreak, say: Voice) -> str:
    """Say which outbreak the serial interval describes, if it is one of those that have a name."""
    for name, interval in INTERVALS.items():
        if (interval.mean, interval.sd) == (outbreak.si_mean, outbreak.si_sd):
            return say(f"si_{name}")
    return ""


def _side(low: float, high: float) -> int:
    """Return 1 if an interval is wholly above zero, -1 if it is wholly below, and otherwise 0."""
    return int(low > 0) - int(high < 0)


def _notable_change(old: float, new: float) -> int:
    """Return 1 if a count is notably higher than another, -1 if it is lower, and otherwise 0."""
    margin = max(_NOTABLE_SHARE * old, _NOTABLE_CASES)
    return _side(new - old - margin, new - old + margin)


def _grade(outbreak: Outbreak, say: Voice) -> str:
    """Translate the grade."""
    return say(f"g_{outbreak.grade}".replace(" ", "_"))


def _is_quiet(outbreak: Outbreak) -> bool:
    """Tell whether there were cases once, but none in the last three weeks."""
    reason = outbreak.no_grade
    return reason is not None and reason.key == "none_recent" and outbreak.file.complete.any()


def _caveat(outbreak: Outbreak, say: Voice) -> str:
    """Say why there is no grade, or what casts doubt on it."""
    if outbreak.no_grade:
        return outbreak.no_grade.to(say.language)
    return say("doubted_grade") if outbreak.ends_in_doubt else ""


def _is_monthly(outbreak: Outbreak, periods: int) -> bool:
    """Tell whether each of the last ``periods`` counts covers a month."""
    return all(28 <= days <= 31 for days in outbreak.lengths[-periods:])


def _size(outbreak: Outbreak, say: Voice) -> str:
    """Give the total, and compare the last two weeks, or the last two longer periods."""
    cases = outbreak.file.cases
    first, last = cases.index[[0, -1]].strftime("%Y-%m-%d")
    total = say("total", total=say.number(cases.sum()), first=first, last=last)
    earlier_days, days = outbreak.lengths[-2:]
    if max(earlier_days, days) > 7:
        key = "last_month" if _is_monthly(outbreak, 2) else "last_period"
        counts = outbreak.file.complete
    elif len(outbreak.weeks) > 1:
        key, counts, earlier_days, days = "last_week", outbreak.weeks, 7, 7
    else:
        return total
    before, recent = map(say.number, counts.iloc[-2:])
    sentences = [total, say(key, recent=recent, before=before, days=days, earlier=earlier_days)]
    if isinstance(outbreak.file, NowcastFile):
        sentences[1] = _last_week_nowcast(outbreak, outbreak.file, say)
    if _is_doubted(outbreak, earlier_days + days):
        sentences.append(say("doubted_weeks"))
    return " ".join(sentences)


def _last_week_nowcast(outbreak: Outbreak, file: NowcastFile, say: Voice) -> str:
    """Say what the last seven days have so far, and what they are likely to reach."""
    periods = 7 // outbreak.lengths[-1]
    so_far = reported(file).tail(periods).sum()
    to_come = file.draws.reindex(file.complete.index[-periods:], fill_value=0).sum()
    low, high = so_far + to_come.quantile([0.025, 0.975])
    before, median = outbreak.weeks.iloc[-2:]
    values = {"so_far": so_far, "median": median, "low": low, "high": high, "before": before}
    key = "last_week_unknown" if outbreak.ends_unknown else "last_week_nowcast"
    return say(key, **{name: say.number(value) for name, value in values.items()})


def _is_doubted(outbreak: Outbreak, days: int) -> bool:
    """Tell whether a count of the last ``days`` was filled in, corrected or doubtfully dated."""
    file = outbreak.file
    start = file.complete.index[-1] - pd.Timedelta(days=days)
    return any((dates > start).any() for dates in (file.interpolated, *file.flags.values()))


def _doubling_time(weekly_rate: float, say: Voice) -> str:
    """Put a growth rate r into words: cases double, or halve, in log(2)/|r|."""
    if abs(weekly_rate) < _LEVEL_RATE:
        return say("pace_level")
    days = say.count(max(1, 7 * math.log(2) / abs(weekly_rate)), "days")
    return say("pace_doubling" if weekly_rate > 0 else "pace_halving", days=days)


def _pace(outbreak: Outbreak, say: Voice) -> str:
    """Give the present growth rate as a time, with its interval."""
    if outbreak.growth is None:
        return ""
    low, median, high = (_doubling_time(rate, say) for rate in outbreak.growth[:3])
    return say("pace_alone" if low == high else "pace", low=low, median=median, high=high)


def _run_of_long_periods(outbreak: Outbreak, say: Voice) -> str:
    """Without weeks there is no trend, but we can say if the counts have kept going one way."""
    counts, lengths = outbreak.file.complete.to_numpy(), outbreak.lengths
    rates = counts / lengths
    moves = np.sign(np.diff(rates))
    run = 1  # the number of latest moves that went the same way
    while run < len(moves) and moves[-run - 1] == moves[-1] and lengths[-run - 1] > 7:
        run += 1
    if run < _SHORTEST_RUN or lengths[-1] <= 7 or not outbreak.no_trend:
        return ""
    ends = [-run - 1, -1]
    poisson_sd = np.sqrt((counts[ends] / lengths[ends] ** 2).sum())
    if np.ptp(rates[ends]) <= 3 * poisson_sd:  # chance alone could have done it
        return ""
    if outbreak.ends_in_doubt or _is_doubted(outbreak, lengths[-run:].sum()):
        return ""
    periods = say("months" if _is_monthly(outbreak, run + 1) else "periods")
    key = "kept_rising" if moves[-1] > 0 else "kept_falling"
    return say(key, count=run, periods=periods)


def _without_last_week(outbreak: Outbreak, say: Voice) -> str:
    """Give the grade without the last week, which is often incomplete."""
    earlier = outbreak.earlier
    if earlier is None or earlier.grade is None:
        return say("no_earlier")
    key = "same_earlier" if earlier.grade == outbreak.grade else "other_earlier"
    return say(key, date=f"{earlier.weeks.index[-1]:%Y-%m-%d}", grade=_grade(earlier, say))


def _rt(outbreak: Outbreak, say: Voice) -> str:
    """Give the last estimate of Rt, unless it is flagged, with what it assumes."""
    last = outbreak.last_rt
    if last is None:
        return say("rt_weak")
    values = {name: say.number(last[name], 2) for name in ("mean", "q025", "q975")}
    days = max(outbreak.window, outbreak.lengths[-1])  # a count cannot speak of part of its period
    is_one_month = days > outbreak.window and _is_monthly(outbreak, 1)
    span = say("one_month") if is_one_month else say.count(days, "days")
    sentences = [say("rt_now", span=span, date=f"{last['date_end']:%Y-%m-%d}", **values)]
    if LITTLE_REPORTED in outbreak.rt["flag"].iloc[-1]:
        sentences.append(say("rt_withheld"))
    return " ".join([*sentences, say("rt_assumes", mean=say.number(outbreak.si_mean, 1))])


def _forecast(outbreak: Outbreak, say: Voice) -> list[str]:
    """Give the trend's forecast for its last week and for all four, with any reason to doubt it."""
    if outbreak.forecast is None or outbreak.total is None or outbreak.growth is None:
        return []
    week = outbreak.forecast.iloc[-1]
    fourth, total = (
        say(
            key,
            date=f"{week.name:%Y-%m-%d}",
            cases=say.count(counts[0.5], "cases"),
            interval=say.range(counts[0.025], counts[0.975]),
        )
        for key, counts in (("expect", week), ("expect_total", outbreak.total))
    )
    # A reader will carry the pace on from the last count. If the forecast falls short, we say why.
    before, last = outbreak.weeks.iloc[-2:]
    at_this_pace = last * math.exp(HORIZON * outbreak.growth.median)
    side = _SIDES.get(outbreak.grade or "", 0)
    all_agree = side == np.sign(last - before) == _notable_change(last, at_this_pace) != 0
    if all_agree and _notable_change(at_this_pace, week[0.5]) == -side:
        key = "below_pace" if side > 0 else "above_pace"
        fourth += " " + say(key, cases=say.number(float(f"{at_this_pace:.2g}")))
    return [fourth, f"{total} {say('trend_lost')}" if outbreak.lost("trend") else total]
