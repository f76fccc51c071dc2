"""The arithmetic of comparing times. Every array has a row an instance and a column a method."""

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]

RESAMPLES = 1000
_DRAWS_AT_ONCE = 2_000_000


def performance_ratios(times: Times, floor: float) -> Times:
    """Each time over the instance's best, as Dolan and Moré define it. A failure is infinite.

    >>> performance_ratios(np.array([[1, 3], [0, 0.0005], [np.inf, 2], [np.inf, np.inf]]), 0.001).tolist()
    [[1.0, 3.0], [1.0, 1.0], [inf, 1.0], [inf, inf]]
    """
    floored = np.maximum(times, floor)
    best = floored.min(axis=1, keepdims=True)
    return floored / np.where(np.isfinite(best), best, 1.0)


def profile_steps(ratios: Times) -> tuple[Times, Times]:
    """One method's profile: 1 and each finite ratio, and the share of all instances at or below each."""
    steps = np.unique(np.append(ratios[np.isfinite(ratios)], 1.0))
    return steps, np.searchsorted(np.sort(ratios), steps, side="right") / len(ratios)


def shifted_mean(times: Times, shift: float) -> Times:
    """The geometric mean of time + shift, less the shift."""
    return shift * np.expm1(np.log1p(times / shift).mean(axis=0))


def shifted_mean_interval(times: Times, shift: float) -> Times:
    """The ends of a 95% percentile bootstrap interval for `shifted_mean`. NaN for a single instance."""
    size = len(times)
    if size < 2:
        return np.full((2, times.shape[1]), np.nan)
    logs, random = np.log1p(times / shift), np.random.default_rng(0)
    batch = max(1, _DRAWS_AT_ONCE // size)
    means = []
    for start in range(0, RESAMPLES, batch):
        draws = random.integers(size, size=(min(batch, RESAMPLES - start), size))
        weights = np.array([np.bincount(draw, minlength=size) for draw in draws], dtype=float)
        means.append(weights @ logs / size)
    return shift * np.expm1(np.quantile(np.concatenate(means), [0.025, 0.975], axis=0))
