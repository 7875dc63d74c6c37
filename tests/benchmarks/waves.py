"""Simulated waves of every speed, which slow by depletion or by control."""

import numpy as np

#: What the cases are multiplied by in a week, at the start of a wave.
SPEEDS = (1.1, 1.3, 2, 3, 5, 10)
#: The weeks from one generation of cases to the next.
GENERATION = 1.2


def depleted(speed, peak):
    """Expected weekly cases of SIR, from five a week until they have fallen to a twentieth."""
    step, r0 = 0.02, 1 + np.log(speed) * GENERATION
    population = peak * GENERATION / (1 - (1 + np.log(r0)) / r0)
    susceptible, infectious, weeks = population, 5 * GENERATION / r0, []
    while len(weeks) < 12 or weeks[-1] > max(weeks) / 20:
        before = susceptible
        for _ in range(round(1 / step)):
            infections = step * r0 / GENERATION * infectious * susceptible / population
            susceptible -= infections
            infectious += infections - step * infectious / GENERATION
        weeks.append(before - susceptible)
    return np.array(weeks)


def controlled(speed, peak, rng):
    """Expected weekly cases that grow steadily, until control turns them over in 2 to 6 weeks."""
    rate, turning, decline = np.log(speed), rng.integers(2, 7), rng.uniform(0.1, 0.4)
    turn = np.linspace(rate, -decline, turning + 1)[1:]
    steady = max(1, round((np.log(peak / 5) - turn.clip(0).sum()) / rate))
    return 5 * np.exp(np.cumsum([0, *[rate] * steady, *turn, *[-decline] * 8]))


def noisy(means, rng):
    """Draw counts with a reporting noise of 15%, besides that of chance."""
    return rng.poisson(means * rng.gamma(0.15**-2, 0.15**2, len(means)))


def waves(speed, rng):
    """Eight waves of one speed, by number: four sizes of each kind."""
    peaks = np.array([1, 3, 10, 30]) * 100 * speed**2
    means = [depleted(speed, peak) for peak in peaks]
    means += [controlled(speed, peak, rng) for peak in peaks]
    return {number: noisy(wave, rng) for number, wave in enumerate(means)}


def two_waves(rng):
    """Twelve series, by number, in which a second wave follows 15 weeks after the first."""
    weeks = np.arange(30)
    shape = 0.1 + np.exp(-(((weeks - 7) / 4) ** 2)) + np.exp(-(((weeks - 22) / 4) ** 2))
    return {number: noisy(size * shape, rng) for number, size in enumerate([50, 300, 2000] * 4)}
