"""A Kalman filter that follows the level and the growth rate of weekly counts.

The *level* is the logarithm of the expected count. From one week to the next::

    rate = rate - brake * exp(level) + a normal step
    level = level + rate
    count ~ negative binomial, with mean exp(level)

So growth fades in proportion to the cases, as it does when a group runs out of people or takes
care. The brake is harder in a fast wave. The filter holds a normal distribution for the level and
the rate. Each week it *predicts* them by the first two equations, and then *updates* them with the
count.

Not every week is ordinary. Its count may be a *stray*, such as a gap or a backlog, which says
nothing of the outbreak. The level may *jump*, or the rate may *turn*. The three look alike until
later counts come in, so the filter keeps a distribution for each kind of week, with its
probability. The idea is that of Harrison and Stevens (1971).

The overdispersion, the rate's step and the brake are unknown. So one filter runs for every
combination of the settings below, and each is weighted by the likelihood that it gives the counts.
The form was chosen on half of the book's test bed and on simulated curves. The last constants were
settled on all of it.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from epilib.core.distributions import negative_binomial_log_probability

_SETTINGS = product(
    (0.02, 0.05, 0.12, 0.25, 0.45),  # overdispersion: a count's extra sd, as a share of its mean
    (0.005, 0.015, 0.04, 0.1),  # the sd of the rate's weekly step
    (0, 0.03, 0.06),  # the growth lost in a week at the highest count so far
)
OVERDISPERSION, RATE_STEP, BRAKE = np.array(list(_SETTINGS)).T
#: A wave that has grown at this rate has twice the brake. In SIR, too, the rate that is lost in a
#: week at the peak goes with the square of the wave's speed.
_FAST_RATE = 0.4
#: In one week the brake may stop all growth, and take this much more off the rate.
_HARDEST_BRAKE = 0.1
#: The kinds of week, and the probability of each before its count is seen.
KINDS = {"ordinary": 0.92, "stray": 0.05, "jump": 0.01, "turn": 0.02}
#: The sd of a jump in the level, and that of a turn in the rate.
_JUMP_SD, TURN_SD = 2.0, 0.5
#: A stray count has a very wide negative binomial distribution, of this size.
STRAY_SIZE = 0.8
#: The sds of the level and of the growth rate before any count is seen. Those with the smallest
#: step and no brake start with no growth at all, so that a plateau is soon known for what it is.
_FIRST_LEVEL_SD = 2.0
_FIRST_RATE_SD = np.where((RATE_STEP.min() == RATE_STEP) & (BRAKE == 0), 0, 0.7)
#: However long the counts have been zero, we expect about one case in twenty weeks. Without this
#: floor the level would sink for ever, and the filter could not believe in a return.
LOWEST_LEVEL = -3.0


class Belief(NamedTuple):
    """A normal distribution for the level and the growth rate, or an array of them."""

    level: np.ndarray
    rate: np.ndarray
    level_variance: np.ndarray
    covariance: np.ndarray
    rate_variance: np.ndarray


class TrendFilter:
    """What is known of the level and the growth rate after the last of ``weeks``, the counts.

    ``belief`` and ``probability`` have a row for each kind that the last week may have been, and a
    column for each combination of settings.
    """

    def __init__(self, weeks: np.ndarray) -> None:
        # Medians of three weeks, so that one backlog is not taken for the highest count.
        medians = np.median(np.lib.stride_tricks.sliding_window_view(weeks, 3), axis=1)
        self.highest_count = max(1, medians.max(), weeks[-2:].mean())
        # The wave's speed is its fastest rise of two weeks running. Adding 5 calms small counts.
        rises = np.diff(np.log(weeks + 5))
        speed = np.minimum(rises[1:], rises[:-1]).max(initial=0)
        self.brake = BRAKE * (1 + (speed / _FAST_RATE) ** 2) / self.highest_count
        first = [np.log(weeks[0] + 0.5), 0, _FIRST_LEVEL_SD**2, 0, _FIRST_RATE_SD**2]
        self.belief = Belief(*(np.full((1, len(BRAKE)), value, float) for value in first))
        self._log_weight = np.zeros((1, len(BRAKE)))
        for count in weeks:
            self._take_in(count)
        self.probability = softmax(self._log_weight)

    def _take_in(self, count: float) -> None:
        """Move on by a week, and weigh every pair of a kind for this week and one for the last."""
        # A new first axis runs over this week's kinds.
        _, is_stray, is_jump, is_turn = np.eye(len(KINDS), dtype=bool)[:, :, None, None]
        prior = np.array(list(KINDS.values()))[:, None, None]

        # A stray count can land as far away as a jump can, so one count cannot tell them apart.
        rate_noise = RATE_STEP**2 + is_turn * TURN_SD**2
        level_noise = (is_stray | is_jump) * _JUMP_SD**2
        size = np.where(is_stray, STRAY_SIZE, OVERDISPERSION**-2)
        predicted = predict(self.belief, 1, self.brake, rate_noise, level_noise)
        updated, log_likelihood = update(predicted, count, size)

        # But a stray teaches us nothing: after it, we believe what we did before the count came.
        untaught = predict(self.belief, 1, self.brake, RATE_STEP**2)
        pairs = Belief(*np.where(is_stray, np.array(untaught)[:, None], updated))

        # Bayes's rule weighs the pairs. Merging those that end alike keeps their number at four.
        log_weights = self._log_weight + np.log(prior) + log_likelihood
        self._log_weight = np.logaddexp.reduce(log_weights, axis=1)
        self.belief = _merge(pairs, np.exp(log_weights - self._log_weight[:, None]))

    def pick(self, rng: np.random.Generator, n: int) -> tuple[np.ndarray, Belief]:
        """Pick n filters by their probability. Return their settings, by index, and beliefs."""
        chosen = rng.choice(self.probability.size, n, p=self.probability.ravel())
        return chosen % len(BRAKE), Belief(*(part.ravel()[chosen] for part in self.belief))

    def draw(self, rng: np.random.Generator, n: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Draw n combinations of settings, by their index, and a level and a rate for each."""
        settings, belief = self.pick(rng, n)
        return settings, *sample(belief, rng)


def sample(belief: Belief, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Draw a level and a rate from each of an array of beliefs."""
    slope = belief.covariance / belief.level_variance
    sd_given_level = np.sqrt(np.maximum(belief.rate_variance - slope * belief.covariance, 0))
    level_error = rng.normal(0, np.sqrt(belief.level_variance))
    rate_error = slope * level_error + rng.normal(0, sd_given_level)
    return belief.level + level_error, belief.rate + rate_error


def braked(rate: np.ndarray, level: np.ndarray, brake: np.ndarray) -> np.ndarray:
    """Return the growth rate that is left after a week of the brake."""
    return rate - np.minimum(brake * np.exp(level), np.maximum(rate, 0) + _HARDEST_BRAKE)


def predict(
    belief: Belief,
    persistence: np.ndarray | float,
    brake: np.ndarray,
    rate_noise: np.ndarray,
    level_noise: np.ndarray | float = 0,
) -> Belief:
    """Move a belief on by a week. The noises are variances, and the brake counts as known.

    ``persistence`` is the share of the rate that is kept. Our own filter keeps all of it.
    """
    level = np.maximum(belief.level, LOWEST_LEVEL)
    rate = np.maximum(braked(persistence * belief.rate, level, brake), LOWEST_LEVEL - level)
    rate_variance = persistence**2 * belief.rate_variance + rate_noise
    old_level_with_new_rate = persistence * belief.covariance
    level_variance = belief.level_variance + 2 * old_level_with_new_rate + rate_variance
    covariance = old_level_with_new_rate + rate_variance
    return Belief(level + rate, rate, level_variance + level_noise, covariance, rate_variance)


def update(belief: Belief, count: float, size: np.ndarray) -> tuple[Belief, np.ndarray]:
    """Return the belief after a count, and the log probability that it had given that count."""
    level, variance, log_likelihood = posterior_level(
        belief.level, belief.level_variance, count, size
    )
    # The count tells of the rate only through the level, by the slope of one against the other.
    slope = belief.covariance / belief.level_variance
    rate = belief.rate + slope * (level - belief.level)
    rate_variance = belief.rate_variance + slope**2 * (variance - belief.level_variance)
    return Belief(level, rate, variance, slope * variance, rate_variance), log_likelihood


def _merge(beliefs: Belief, shares: np.ndarray) -> Belief:
    """Replace a mixture along axis 1 by one normal distribution with its means and variances."""

    def average(values: np.ndarray) -> np.ndarray:
        return (shares * values).sum(axis=1)

    level, rate = average(beliefs.level), average(beliefs.rate)
    level_gap, rate_gap = beliefs.level - level[:, None], beliefs.rate - rate[:, None]
    return Belief(
        level,
        rate,
        average(beliefs.level_variance + level_gap**2),
        average(beliefs.covariance + level_gap * rate_gap),
        average(beliefs.rate_variance + rate_gap**2),
    )


def posterior_level(
    prior: np.ndarray, variance: np.ndarray, count: float, size: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the level's mode and variance after one count, and the count's log probability.

    The level has a normal prior, and the count is negative binomial, so the log posterior is::

        f(level) = log P(count | mean = exp(level)) - (level - prior)**2 / (2 variance)

    Laplace's approximation takes the posterior to be normal, centred on the maximum of f, with a
    variance of 1 / curvature. The curvature is minus the second derivative of f.
    """
    # Start from the average of the prior and the count's logarithm, weighted by their precisions.
    precision = 1 / (1 / (count + 0.5) + 1 / size)
    level = (prior / variance + np.log(count + 0.5) * precision) / (1 / variance + precision)
    for _ in range(6):  # Newton's method, which needs few steps because f is concave
        mean = np.exp(level)
        derivative = size * (count - mean) / (size + mean) - (level - prior) / variance
        curvature = size * mean * (count + size) / (size + mean) ** 2 + 1 / variance
        step = np.clip(derivative / curvature, -1.5, 1.5)  # a longer one could overshoot
        level = np.clip(level + step, -30, 40)  # so that exp(level) stays finite and positive
    highest = negative_binomial_log_probability(count, np.exp(level), size)
    highest -= (level - prior) ** 2 / (2 * variance)
    return level, 1 / curvature, highest - np.log(curvature * variance) / 2
