"""The power spectrum of N(t), S(ω) = ∫ Cov(N(0), N(t)) e^(iωt) dt, by Welch's method.

The correlation time is the integral of the autocorrelation over t ≥ 0, or S(0)/(2 Var N).
"""

import math
from typing import Any, NamedTuple

import numpy as np

from dfc_model.model.arrays import Floats, Ints
from dfc_model.model.estimate import Estimate, Estimates
from dfc_model.model.parameters import Parameters
from dfc_model.studies.fluctuations.sums import Sums, each_of, jackknife
from dfc_model.theory.memory import memory_time

_MEMORIES = 128  # in a segment
_SHORTEST, _USUAL, _LONGEST, _MOST_HELD = 16, 2**11, 2**16, 2**24  # samples
_FIRST_BIN = 2  # under a Hann window, the mean of N leaks into the two below
_BAND_RATIO = 1.04
FLAT = 0.15
"""Below ωτ = FLAT the spectrum is within 1% of S(0), on average."""


class Spectrum(NamedTuple):
    omega: Floats
    power: Estimates

    def to_dict(self) -> dict[str, Any]:
        return {"omega": self.omega.tolist()} | self.power.to_dict()


class Segments(NamedTuple):
    """A segment is `size` of every `stride`-th sample, and its bins are pooled between `edges`."""

    size: int
    stride: int
    spacing: float
    edges: Ints

    @classmethod
    def of(cls, parameters: Parameters, interval: float, time: float, replicas: int) -> "Segments":
        available = time // interval
        wanted = 2 ** math.ceil(
            math.log2(max(_MEMORIES * memory_time(parameters) / interval, _USUAL))
        )
        samples = min(wanted, max(available, _SHORTEST))
        size = 2 ** int(math.log2(min(samples, _LONGEST, _MOST_HELD / replicas)))
        stride = int(samples // size)
        # Sampling folds higher frequencies onto the upper half, unless it sees every step.
        top = size // 2 if parameters.rules.discrete and stride == 1 else size // 4
        bands = math.ceil(math.log(top / _FIRST_BIN, _BAND_RATIO))
        edges = np.unique(np.geomspace(_FIRST_BIN, top, bands + 1).round().astype(int))
        return cls(size, stride, stride * interval, edges)

    @property
    def omega(self) -> Floats:
        return np.pi * (self.edges[:-1] + self.edges[1:] - 1) / (self.size * self.spacing)


class Periodograms:
    """Gathers the samples of each lane into segments, across the ends of stretches."""

    def __init__(self, segments: Segments, lanes: int) -> None:
        from scipy.signal import ShortTimeFFT  # slow to import

        self._segments, self._held = segments, np.zeros((lanes, 0), np.float32)
        self._transform = ShortTimeFFT.from_window(
            "hann",
            1 / segments.spacing,
            segments.size,
            noverlap=0,
            scale_to="psd",
            phase_shift=None,
        )

    def add(self, counts: Ints, earlier: int) -> tuple[Floats, Floats]:
        """For each lane, the summed spectra of the segments that are now whole, and their count."""
        size, stride, _, edges = self._segments
        fresh = counts[:, -earlier % stride :: stride]
        held = np.concatenate([self._held, fresh], axis=1, dtype=np.float32)
        lanes, whole = len(held), held.shape[1] // size
        self._held = held[:, whole * size :]
        if not whole:
            return np.zeros((lanes, len(edges) - 1)), np.zeros(lanes)
        spectra = self._transform.stft(held, 0, whole, k_offset=size // 2)[:, : edges[-1]]
        power = (spectra.real**2 + spectra.imag**2).sum(axis=2)
        return np.add.reduceat(power, edges[:-1], axis=1) / np.diff(edges), np.full(
            lanes, 1.0 * whole
        )


def spectrum_of(sums: Sums, segments: Segments, trip: float) -> tuple[Spectrum, Estimate]:
    """S(0) is the mean over the bands that are flat, and slower than a car's `trip` too."""
    if not sums.segments.all():
        return Spectrum(np.empty(0), Estimates(np.empty(0), np.empty(0))), Estimate()
    omega, widths = segments.omega, np.diff(segments.edges)

    def correlation_time(bands: int) -> Estimate:
        def statistic(power: Floats, count: Floats, counts: Floats) -> Floats:
            level = np.average(power[:bands], weights=widths[:bands]) / count
            return np.array(level / (2 * count_variance(counts)))

        return each_of(jackknife(statistic, sums.power, sums.segments, sums.counts))[0]

    slowest = max(correlation_time(2).mean or 0, trip / 2, segments.spacing)
    spectrum = Spectrum(omega, jackknife(np.divide, sums.power, sums.segments))
    return spectrum, correlation_time(max(1, int((omega * slowest < FLAT).sum())))


def count_variance(counts: Floats) -> Floats:
    cars, chances = np.arange(len(counts)), counts / counts.sum()
    return np.array(chances @ (cars - chances @ cars) ** 2)
