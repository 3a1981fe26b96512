"""The power spectrum of N(t), S(ω) = ∫ Cov(N(0), N(t)) e^(iωt) dt, by Welch's method.

Segments come in several lengths, from a few thousand samples up to the whole run, so that no guess
of the road's memory is needed. Each sample is the mean of N over its time, which keeps high
frequencies from folding onto low ones. The correlation time is the integral of the autocorrelation
over t ≥ 0, or S(0)/(2 Var N).
"""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from dfc_model.basics.arrays import Floats, Ints
from dfc_model.basics.estimate import Estimate, Estimates
from dfc_model.storage.conversion import NOT_STORED, from_plain, require_shape
from dfc_model.studies.fluctuations.sums import Sums, jackknife, jackknife_of_one

_SHORTEST = 16  # samples in a segment
_USUAL = 2**12
_MOST_HELD = 2**22  # samples of all the replicas
_FIRST_BIN = 2  # under a Hann window, the mean of N leaks into the two below
_LEVEL_RATIO = 4
_BAND_RATIO = 1.04
_COARSE_SHARE = 32  # a coarse level gives only its lowest bins, which its averaging hardly damps
_FLAT = 0.15  # up to this ωτ, a plain decay's spectrum is within 2% of S(0)
_SIGNIFICANCE = 3
_PEAK_SIGNIFICANCE = 5  # the highest of some 200 bands is three errors high by chance
_LEAST_PEAK = 0.05  # of the level below it
_NEIGHBOURS = 3


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The `power` S(ω) of N(t) in each band of frequencies."""

    omega: Floats
    power: Estimates = field(metadata=NOT_STORED)

    @property
    def peak_period(self) -> float | None:
        """2π/ω at the highest band, if that stands above the lower frequencies beyond the noise."""
        mean, error = self.power
        if not (len(mean) and mean.all()):
            return None
        # A band's own error is noisy, and small where the band is low by chance. Its neighbours
        # are about as exact, so they give a steadier share.
        padded = np.pad(error / mean, _NEIGHBOURS, "edge")
        shares = np.median(sliding_window_view(padded, 2 * _NEIGHBOURS + 1), axis=1)
        shares = np.maximum(shares, 1e-6)

        # The band that is surely highest, against the level of those below half its frequency.
        top = int((mean * (1 - _SIGNIFICANCE * shares)).argmax())
        below = self.omega < self.omega[top] / 2
        if not below.any():
            return None
        weights = shares[below] ** -2.0
        level = float(np.average(mean[below], weights=weights))
        noise = math.hypot(mean[top] * shares[top], level / math.sqrt(weights.sum()))
        if mean[top] - level < max(_PEAK_SIGNIFICANCE * noise, _LEAST_PEAK * level):
            return None

        # The peak's frequency is the centre of its upper half.
        near = abs(np.log(self.omega / self.omega[top])) < 0.25
        half_height = (mean[top] + level) / 2
        heights = (mean[near] - half_height).clip(0) * np.gradient(self.omega)[near]
        return float(2 * np.pi / np.average(self.omega[near], weights=heights))

    def _derived(self) -> dict[str, Any]:
        return {
            "mean": self.power.mean,
            "stderr": self.power.stderr,
            "peak_period": self.peak_period,
        }

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        require_shape("spectrum", content["mean"], len(content["omega"]))
        return content | {"power": from_plain(content, Estimates)}


class Segments(NamedTuple):
    """At each level a segment is `size` means of `stride` samples. Bins pool between `edges`."""

    size: int
    strides: tuple[int, ...]
    interval: float
    edges: Ints
    is_discrete: bool

    @classmethod
    def of(cls, is_discrete: bool, interval: float, time: float, replicas: int) -> "Segments":
        """The longest segments span the run, and each further level is four times as short."""
        available = max(int(time // interval), _SHORTEST)
        most_held = max(_MOST_HELD / replicas, 256)
        size = 2 ** int(math.log2(min(available, _USUAL, most_held)))
        strides = [available // size]
        while strides[-1] > 1:
            strides.append(max(strides[-1] // _LEVEL_RATIO, 1))
        top = size // 2 if is_discrete else size // 4
        bands = math.ceil(math.log(top / _FIRST_BIN, _BAND_RATIO))
        edges = np.unique(np.geomspace(_FIRST_BIN, top, bands + 1).round().astype(int))
        return cls(size, tuple(strides), interval, edges, is_discrete)

    def omega(self, stride: int, bins: Any) -> Floats:
        omega: Floats = 2 * np.pi * bins / (self.size * stride * self.interval)
        return omega

    def gain(self, stride: int) -> Floats:
        """By bin, what averaging and folding together do to a spectrum that falls as 1/ω²."""
        phases = 2 * np.pi * np.arange(self.edges[-1]) / self.size
        if self.is_discrete or stride > 1:
            return np.ones(len(phases))
        gain: Floats = (2 + np.cos(phases)) / 3 / np.sinc(phases / (2 * np.pi)) ** 2
        return gain


class Periodograms:
    """Gathers the samples of each replica into segments, across the ends of chunks."""

    def __init__(self, segments: Segments, replicas: int) -> None:
        self._segments = segments
        self._total = np.zeros((replicas, 1))
        self._marks = [self._total] * len(segments.strides)

    def add(self, counts: Floats, earlier: int) -> tuple[Floats, Floats]:
        """[replica, level]: the summed spectra of the newly whole segments, and their count."""
        from scipy.fft import rfft  # slow to import

        size, strides, interval, edges, _ = self._segments
        totals = self._total + counts.cumsum(axis=1)
        if totals.size:
            self._total = totals[:, -1:]
        window = np.hanning(size + 1)[:-1].astype(np.float32)
        power = np.zeros((len(counts), len(strides), len(edges) - 1))
        whole = np.zeros(power.shape[:2])
        for level, stride in enumerate(strides):
            # A mark is the running total after each stride. Differences of marks are the samples.
            fresh = totals[:, (stride - 1 - earlier) % stride :: stride]
            marks = np.concatenate([self._marks[level], fresh], axis=1)
            count = (marks.shape[1] - 1) // size
            whole[:, level] = count
            self._marks[level] = marks[:, count * size :].copy()
            if count:
                sums = np.diff(marks[:, : count * size + 1]).astype(np.float32)
                spectra = rfft(sums.reshape(len(counts), count, size) * window)[:, :, : edges[-1]]
                squares = (spectra.real**2 + spectra.imag**2).sum(axis=1, dtype=float)
                squares *= interval / stride / float(window @ window) / self._segments.gain(stride)
                power[:, level] = np.add.reduceat(squares, edges[:-1], axis=1) / np.diff(edges)
        return power, whole


def spectrum_of(sums: Sums, segments: Segments, slowest: float) -> tuple[Spectrum, Estimate]:
    """S(0) is the mean over the bands that are flat, and slower than the time `slowest` too."""
    levels, bands, omega, weights = _bands(sums, segments)
    if not len(omega):
        return Spectrum(omega, Estimates(omega, omega)), Estimate()
    if np.count_nonzero(sums.counts, axis=1).max() == 1:  # N never moved, so all power is rounding
        zeros = np.zeros_like(omega)
        return Spectrum(omega, Estimates(zeros, zeros)), Estimate()
    band_power = sums.power[:, levels, bands]
    band_segments = sums.segments[:, levels]
    totals = (band_power, band_segments, sums.counts)

    def tau(used: int, power: Floats, count: Floats, counts: Floats) -> Floats:
        """A plain decay has S(ω) = S(0)/(1 + ω²τ²), which corrects the slight fall of the bands."""
        times = (power / count)[:used] / (2 * count_variance(counts))
        rough = np.average(times, weights=weights[:used])
        lift = 1 + np.minimum(omega[:used] * rough, 2 * _FLAT) ** 2
        return np.array(np.average(times * lift, weights=weights[:used]))

    def estimate(used: int) -> Estimate:
        """The correlation time from the lowest so many bands."""
        return jackknife_of_one(partial(tau, used), *totals)

    def difference(used: int, fewer: int) -> Estimate:
        return jackknife_of_one(lambda *sums: tau(used, *sums) - tau(fewer, *sums), *totals)

    lowest = min(3, len(omega))
    slowest = max(estimate(lowest).mean or 0, slowest, segments.interval)
    used = max(int((omega * slowest < _FLAT).sum()), 1)
    # A slow mode of little weight shows as a rise towards the lowest frequencies.
    while (fewer := int((omega < omega[used - 1] / 4).sum())) >= lowest:
        gap, error = difference(used, fewer)
        if abs(gap or 0) <= _SIGNIFICANCE * (error or 0):
            break
        used = fewer
    return Spectrum(omega, jackknife(np.divide, band_power, band_segments)), estimate(used)


def _bands(sums: Sums, segments: Segments) -> tuple[Ints, Ints, Floats, Floats]:
    """By rising frequency, each from the longest segments that serve: level, band, ω and weight."""
    edges = segments.edges
    reached = 0.0
    found: list[tuple[int, int, float, float]] = []
    for level, stride in enumerate(segments.strides):
        count = sums.segments[:, level]
        if not count.all():
            continue
        lows = segments.omega(stride, edges[:-1] - 0.5)
        highs = segments.omega(stride, edges[1:] - 0.5)
        is_sound = (edges[1:] <= segments.size // _COARSE_SHARE) | (stride == 1)
        for band in np.flatnonzero(is_sound & (lows + highs > 2 * reached)).tolist():
            weight = count.sum() * (edges[band + 1] - edges[band])
            found.append((level, band, (lows[band] + highs[band]) / 2, weight))
            reached = highs[band]
    levels, bands, omega, weights = np.array(found).reshape(-1, 4).T
    return levels.astype(int), bands.astype(int), omega, weights


def count_variance(counts: Floats) -> Floats:
    cars = np.arange(len(counts))
    chances = counts / counts.sum()
    mean = chances @ cars
    return np.array(chances @ (cars - mean) ** 2)
