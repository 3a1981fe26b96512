"""The answer to the paper's open question, put into words from the roads that were studied."""

import math
from collections.abc import Iterable

from dfc_model.paper.findings import STANDARD_ERRORS
from dfc_model.paper.open_question import DRIVERS
from dfc_model.storage.documents import Row
from dfc_model.studies.optimum import SIMULATED_SLACK
from dfc_tui.reports.report import Table
from dfc_tui.text.wording import describe

_NEAR = 0.15


def answer(rows: list[Row]) -> list[str]:
    gaining = [row for row in rows if row["raises_current"]]
    if not gaining:
        return [f"Feedback raises the current on none of these {len(rows)} roads."]
    by_length = "; ".join(
        f"{sum(row['length'] == length for row in gaining)} of "
        f"{sum(row['length'] == length for row in rows)} at L = {length:,}"
        for length in sorted({row["length"] for row in rows})
    )
    ratios = _span(row["rho_star"] / row["ring_peak"] for row in gaining)
    near = sum(abs(row["rho_star"] / row["ring_peak"] - 1) <= _NEAR for row in gaining)
    gains = _span((100 * row["gain"] for row in gaining), digits=0)
    return [
        f"Feedback raises the current on {len(gaining)} of {len(rows)} roads, by {gains}%: "
        f"{by_length}. On {sum(row['beats_fixed'] for row in gaining)} of them it also beats the "
        "best fixed entry rate.",
        f"Where it does, the best ρ* is {ratios} times the density at which a ring of the same "
        f"length peaks, and within {_NEAR:.0%} of it on {near} of them.",
    ]


def method() -> str:
    unused = ("beta", "rho_star", "length", "hop_prob", "vmax", "sigma", "accel")
    roads = dict.fromkeys(describe(road, unused) for road in DRIVERS.values())
    return (
        f"The roads are {'; and '.join(roads)}. Each was searched over ρ* and over a fixed entry "
        "rate α, and both winners were measured afresh. A gain is over the road at α− throughout, "
        f"and counts (in bold) above {SIMULATED_SLACK:.0%} and {STANDARD_ERRORS} standard errors. "
        "Where there is none, ρ* gives the shortest travel time that keeps the current."
    )


def table(rows: list[Row]) -> Table:
    def percent(row: Row, name: str, counts: bool) -> str:
        error = math.ceil(1000 * row[f"{name}_stderr"]) / 10  # rounded up, so never to zero
        text = f"{100 * row[name]:+z.1f} ± {error:.1f}"
        return f"**{text}**" if counts else text

    def cells(row: Row) -> dict[str, str]:
        return {
            "drivers": row["drivers"],
            "β": f"{row['beta']:g}",
            "L": f"{row['length']:,}",
            "ring's peak": f"{row['ring_peak']:g}",
            "best ρ*": f"{row['rho_star']:g}",
            "current": f"{row['current']:.3f}",
            "gain, %": percent(row, "gain", row["raises_current"]),
            "best α": f"{row['fixed_alpha']:.2f}",
            "gain over it, %": percent(row, "gain_over_fixed", row["beats_fixed"]),
            "travel time": f"{row['trip'] or 0:,.0f}",
            "without control": f"{row['trip_uncontrolled'] or 0:,.0f}",
        }

    return Table(list(cells(rows[0])), [list(cells(row).values()) for row in rows])


def _span(values: Iterable[float], digits: int = 2) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{value:.{digits}f}" for value in (ordered[0], ordered[-1])))
