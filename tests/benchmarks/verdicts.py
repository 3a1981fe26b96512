"""Verdicts on random roads, against exact answers or brute force.

python -m tests.benchmarks.verdicts [PART ...]
"""

import re
from functools import partial

import numpy as np

from dfc_model import (
    Parameters,
    fluctuations,
    meanfield,
    measure,
    optimize,
    predict,
    ring,
    spacetime,
    sweep,
)
from dfc_model.dynamics.registry import dynamics_of
from dfc_model.studies.threshold_search import threshold_of
from dfc_model.theory.prediction import PHASE_THEORY
from tests.benchmarks.parts import run_parts
from tests.support.live import running_averages
from tests.support.optimum import false_claims, random_short_road
from tests.support.sentences import is_true, random_mixed_road
from tests.support.stiff_mean_field import random_smooth_road, stiff_profile


def random_rates(rng, length, low=0.03):
    minus, beta = np.exp(rng.uniform(np.log(low), 0, 2)).round(3)
    rates = {"alpha_minus": minus, "alpha_plus": round(minus * rng.random(), 3), "beta": beta}
    return Parameters(length=length, rho_star=round(rng.uniform(0.1, 0.9), 2), **rates)


def exact_memory(road, omega):
    """The correlation time of N, and S(ω), from the generator of the master equation."""
    size = 2**road.length
    generator = np.zeros((size, size))
    for sources, targets, rates in dynamics_of(road).transitions():
        generator[sources, targets] = rates
    generator -= np.diag(generator.sum(axis=1))
    chances = np.linalg.solve(generator.T + 1, np.ones(size))
    counts = np.bitwise_count(np.arange(size)) - chances @ np.bitwise_count(np.arange(size))

    def power(w):
        system = 1j * w * np.eye(size) - generator + chances
        return 2 * ((chances * counts) @ np.linalg.solve(system, counts)).real

    return power(0) / (2 * chances @ counts**2), power(omega)


def memory(count=300):
    """Correlation times against the master equation. A run that warns is repeated as advised."""
    rng = np.random.default_rng(1)
    deviations = []
    tops = []
    warned = 0
    advised = 0
    for seed in range(count):
        road = random_rates(rng, int(rng.integers(3, 9)), low=0.01)
        found = fluctuations(road, time=10 ** rng.uniform(3, 5), warmup=2e4, seed=seed)
        if doubts := [text for text in found.warnings if "levelled off" in text]:
            time = float(re.search(r"`time` (\d+)", doubts[0])[1])
            found = fluctuations(road, time=time, warmup=2e4, seed=seed)
            warned += 1
            if not any("levelled off" in text for text in found.warnings):
                advised += 1
        time, power = exact_memory(road, found.spectrum.omega[-1])
        deviations.append((found.correlation_time.mean - time) / found.correlation_time.stderr)
        tops.append(found.spectrum.power.mean[-1] / power - 1)
    print(
        f"Correlation times, {count} roads: {np.mean(np.abs(deviations) < 2):.0%} within 2 errors, "
        f"the worst at {np.abs(deviations).max():.1f}; mean deviation {np.mean(deviations):+.2f}. "
        f"The advice worked for {advised} of {warned}. Top band off by {np.mean(tops):+.1%}."
    )


def random_drivers(rng, length):
    if rng.random() < 0.6:
        drivers = {"dynamics": "nasch", "vmax": int(rng.integers(2, 9))}
        return Parameters(length=length, hop_prob=round(rng.uniform(0.15, 0.9), 2), **drivers)
    drivers = {"sigma": round(rng.random(), 2), "accel": round(rng.uniform(0.8, 3), 1)}
    return Parameters(length=length, dynamics="krauss", **drivers)


_SHORT_RUN = {"time": 3000, "warmup": 1500, "replicas": 16}


def _current(road, rho_star, **options):
    """At this threshold, or for None without control."""
    chosen = road.without_feedback() if rho_star is None else road.replace(rho_star=rho_star)
    return measure(chosen, **_SHORT_RUN | options).current.mean


def thresholds(count=200):
    """Brute force tries every N* up to a third of the road, and measures its winner afresh."""
    rng = np.random.default_rng(2)
    missed = 0
    false = 0
    gaining = 0
    worst = 0
    for seed in range(count):
        length = int(rng.integers(40, 160))
        road = random_drivers(rng, length).replace(
            alpha_minus=round(rng.uniform(0.6, 1), 2),
            alpha_plus=round(rng.uniform(0, 0.15), 2),
            beta=round(rng.uniform(0.3, 1), 2),
        )
        found = optimize(road, seed=seed, **_SHORT_RUN)
        grid = [threshold_of(cars, length) for cars in range(1, length // 3)]
        winner = max(grid, key=partial(_current, road, seed=1000))
        top = _current(road, winner, seed=1001, time=3e4)
        plain = _current(road, None, seed=1001, time=3e4)
        ours = _current(road, found.best.rho_star or 1e-9, seed=1001, time=3e4)

        claims = found.verdict.startswith("Control raises")
        gains = top > 1.03 * plain
        if gains:
            gaining += 1
        worst = max(worst, 1 - ours / max(top, plain))
        if gains and not claims:
            missed += 1
        if claims and ours < 1.002 * plain:
            false += 1
    print(
        f"Thresholds, {count} roads: {gaining} gain over 3%, of which {missed} were missed; "
        f"{false} false gains. The advised ρ* lost at most {worst:.1%} of the top current."
    )


def drops(count=200):
    """A drop that is claimed must outlast ten times the wait. Without speeds there is none."""
    rng = np.random.default_rng(3)
    claimed = 0
    false = 0
    warned = 0
    for seed in range(count):
        length = int(rng.integers(50, 500))
        road = random_drivers(rng, length)
        if seed % 3 == 0:
            road = Parameters(
                length=length, dynamics="parallel", hop_prob=round(rng.uniform(0.1, 0.9), 2)
            )
        line = {"density": rng.uniform(0.05, 0.6), "start": "both", "replicas": 10}
        found = ring(road, seed=seed, **line)
        if found.warnings:
            warned += 1
        if found.capacity_drop:
            _, jam = found.capacity_drop
            # Each start by itself, or they would run on until even a long-lived state decays.
            later = line | {"seed": seed + 1, "warmup": 10 * jam.warmup}
            (even,) = ring(road, **later | {"start": "even"}).points
            (jam,) = ring(road, **later | {"start": "jam"}).points
            claimed += 1
            if not even.exceeds(jam):
                false += 1
    print(
        f"Capacity drops, {count} rings: {claimed} claimed, {false} of them false; {warned} warned."
    )


def bottlenecks(count=200):
    rng = np.random.default_rng(4)
    gaps = []
    while len(gaps) < count:
        place = {
            "bottleneck": round(rng.uniform(0.1, 0.7), 2),
            "bottleneck_at": round(rng.uniform(0, 1), 2),
        }
        road = random_rates(rng, 300, low=0.1).replace(**place)
        theory = PHASE_THEORY.answer_if_any(road)
        if theory is None:  # the bottleneck is too near an end
            continue
        if theory.branches:  # it says that it cannot tell
            continue
        found = measure(road, time=3e4, warmup=6e4, seed=1)
        gaps.append(
            [abs(theory.density - found.density.mean), abs(theory.current - found.current.mean)]
        )
    for name, gap in zip(("density", "current"), np.transpose(gaps), strict=True):
        print(
            f"Bottlenecks, {count} roads: {name} off by {np.median(gap):.4f} (median), "
            f"{np.quantile(gap, 0.95):.4f} (95%), {gap.max():.3f} at most."
        )


def readings(count=200):
    """At the moment when the live readings first count as measured."""
    rng = np.random.default_rng(5)
    for label, roads in (
        ("default road", [Parameters()] * count),
        ("random roads", [random_rates(rng, 100, 0.1) for _ in range(count)]),
    ):
        deviations = []
        truths = {road: measure(road, time=2e5, warmup=5e4, seed=1) for road in set(roads)}
        for seed, road in enumerate(roads):
            for average in running_averages(road, count=32, seed=seed, time=6000):
                if average.is_measured:
                    deviations.append(_in_errors(average.estimates(), truths[road]))
                    break
        shares = ", ".join(f"{share:.0%}" for share in (np.array(deviations) < 2).mean(axis=0))
        print(f"Live readings, {label}: {len(deviations)} measured; 2 errors hold {shares}.")


def _in_errors(estimates, truth):
    """How far each reading lies from a long measurement, in its own errors."""
    return [
        abs(mean - getattr(truth, name).mean) / error for name, (mean, error) in estimates.items()
    ]


def sentences(count=20_000):
    rng = np.random.default_rng(6)
    predictions = [PHASE_THEORY.answer_if_any(random_mixed_road(rng)) for _ in range(count)]
    verdicts = [is_true(found) for found in predictions if found is not None]
    print(f"Sentences, {len(verdicts):,} roads with a theory: {verdicts.count(False)} false.")


def mean_fields(count=100):
    rng = np.random.default_rng(7)
    gaps = {"steady": [], "transient": []}
    for _ in range(count):
        road = random_smooth_road(rng)
        steady = meanfield(road).profile
        transient = meanfield(road, start="empty", time=30).profile
        gaps["steady"].append(np.abs(steady - stiff_profile(road, 1e6)).max())
        gaps["transient"].append(np.abs(transient - stiff_profile(road, 30)).max())
    for name, found in gaps.items():
        print(f"Mean fields, {count} roads: the {name} profile is off by at most {max(found):.1e}.")


def peaks(count=100):
    """Without a delay nothing oscillates. With a long one, the predicted period must be found."""
    rng = np.random.default_rng(8)
    false = 0
    ratios = []
    for seed in range(count):
        road = Parameters(beta=round(rng.uniform(0.25, 0.35), 2), length=60)
        if fluctuations(road, time=3e4, seed=seed).spectrum.peak_period is not None:
            false += 1
        late = road.replace(delay=int(rng.integers(80, 160)))
        period = fluctuations(late, time=1e5, seed=seed).spectrum.peak_period
        if period and predict(late).oscillation:
            ratios.append(period / predict(late).oscillation.period)
    print(
        f"Peaks, {count} roads: {false} false ones without a delay; with one, {len(ratios)} "
        f"found beside a prediction, at {min(ratios):.2f} to {max(ratios):.2f} times its period."
    )


def smooth_thresholds(count=12):
    """Brute force tries ρ* in steps of a fifth of a car."""
    rng = np.random.default_rng(9)
    losses = []
    for seed in range(count):
        road = random_drivers(rng, 30).replace(
            alpha_minus=1, alpha_plus=0, beta=round(rng.uniform(0.5, 1), 2), sharpness=40
        )
        grid = sweep(road, {"rho_star": np.arange(1, 75) / 150}, time=5000, seed=seed).points
        winner = max(grid, key=lambda row: row["current"])["rho_star"]
        advised = optimize(road, time=5000, seed=seed).best.rho_star
        top = measure(road.replace(rho_star=winner), seed=1001).current.mean
        ours = measure(road.replace(rho_star=advised), seed=1001).current.mean
        losses.append(1 - ours / top)
    print(f"Smooth thresholds, {count} roads: the advised ρ* lost at most {max(losses):.1%}.")


def ring_errors(count=60):
    """From a jam, against an even start with a long warm-up."""
    rng = np.random.default_rng(10)
    deviations = []
    for seed in range(count):
        road = Parameters(
            dynamics="parallel",
            hop_prob=float(rng.choice([1, 0.9, 0.5])),
            length=int(rng.integers(100, 300)),
            bottleneck=float(rng.choice([1, 0.9, 0.5])),
        )
        density = rng.uniform(0.1, 0.5)
        found = ring(road, density=density, start="both", replicas=10, seed=seed)
        (truth,) = ring(road, density=density, warmup=5e4, replicas=10, seed=seed + count).points
        for point in found.points:
            if point.has_settled:
                error = np.hypot(point.current_stderr, truth.current_stderr) + 1e-9
                deviations.append(abs(point.current - truth.current) / error)
    print(
        f"Ring currents, {len(deviations)} points: the worst is {max(deviations):.1f} errors off."
    )


def rivals(count=150):
    """Each claim of `optimize` on random short roads, against `exact`."""
    rng = np.random.default_rng(2)
    wrong = 0
    for seed in range(count):
        found = optimize(random_short_road(rng, 8), time=20_000, seed=seed)
        if claims := false_claims(found, slack=0.005):
            wrong += 1
            print(found.parameters, claims)
    print(f"{wrong} of {count} verdicts make a claim that is off by over half a point.")


def settling(seeds=40):
    """The error that is given for a settling time, beside its scatter from seed to seed."""
    changes = {
        "ρ* 0.6 → 0.4": (Parameters(rho_star=0.4), {"rho_star": 0.6}),
        "the same the other way, τ = 100": (Parameters(rho_star=0.6, delay=100), {"rho_star": 0.4}),
        "a light turns green": (Parameters(length=50, alpha=0.2, beta=0.8), {"bottleneck": 0}),
    }
    for name, (road, before) in changes.items():
        runs = (spacetime(road, before=before, replicas=1000, seed=seed) for seed in range(seeds))
        answers = [run.response.settled() for run in runs]
        times, errors = np.array([tuple(each.time) for each in answers if not each.doubt]).T
        print(f"{name}: {len(times)} answers, scatter {times.std():.1f}, error {errors.mean():.1f}")


if __name__ == "__main__":
    run_parts(
        rivals,
        settling,
        sentences,
        mean_fields,
        peaks,
        smooth_thresholds,
        ring_errors,
        memory,
        readings,
        bottlenecks,
        drops,
        thresholds,
    )
