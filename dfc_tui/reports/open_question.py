"""The answer to the paper's open question, put into words from the roads that were studied."""

import math
from collections import Counter
from collections.abc import Iterable

from dfc_model.basics.message import Message
from dfc_model.paper.findings import STANDARD_ERRORS
from dfc_model.paper.open_question import DRIVERS
from dfc_model.storage.documents import Row
from dfc_model.studies.candidates import SIMULATED_SLACK
from dfc_model.studies.verdict import WAITING_NOT_COUNTED
from dfc_tui.reports.report import Table
from dfc_tui.text.wording import describe

_NEAR = 0.15


def answer(rows: list[Row]) -> list[str]:
    """Where feedback raises the current, and how its best ρ* compares with the ring's peak."""
    gaining = [row for row in rows if row["raises_current"]]
    if not gaining:
        return [f"Feedback raises the current on none of these {len(rows)} roads."]

    studied = Counter(row["length"] for row in rows)
    gained = Counter(row["length"] for row in gaining)
    by_length = "; ".join(
        f"{gained[length]} of {studied[length]} at L = {length:,}" for length in sorted(studied)
    )
    gains = _span((100 * row["gain"] for row in gaining), digits=0)
    beating = [row for row in gaining if row["beats_fixed"]]
    ratios = [row["rho_star"] / row["ring_peak"] for row in gaining]
    near = [ratio for ratio in ratios if abs(ratio - 1) <= _NEAR]
    return [
        f"Feedback raises the current on {len(gaining)} of {len(rows)} roads, by {gains}%: "
        f"{by_length}. On {len(beating)} of them it also beats the best fixed entry rate.",
        f"Where it does, the best ρ* is {_span(ratios)} times the density at which a ring of the "
        f"same length peaks, and within {_NEAR:.0%} of it on {len(near)} of them.",
    ]


def method() -> str:
    unused = ("beta", "rho_star", "length", "hop_prob", "vmax", "sigma", "accel")
    roads = dict.fromkeys(describe(parameters, unused) for parameters in DRIVERS.values())
    return (
        f"The roads are {'; and '.join(roads)}. Each was searched over ρ* and over a fixed entry "
        "rate α, and both winners were measured afresh. A gain is over the road at α− throughout, "
        f"and counts (in bold) above {SIMULATED_SLACK:.0%} and {STANDARD_ERRORS} standard errors. "
        "Where there is none, ρ* gives the shortest travel time that keeps the current. "
        + WAITING_NOT_COUNTED
    )


def table(rows: list[Row]) -> Table:
    """A row for each road that was studied. A gain that counts is in bold."""

    def percent(row: Row, name: str, counts: bool) -> str:
        error = math.ceil(1000 * row[f"{name}_stderr"]) / 10  # rounded up, so never to zero
        text = f"{100 * row[name]:+z.1f} ± {error:.1f}"
        return Message("**{}**", text) if counts else text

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
    """As in "0.12 to 0.30", or one number if both ends read the same."""
    ordered = sorted(values)
    low = f"{ordered[0]:.{digits}f}"
    high = f"{ordered[-1]:.{digits}f}"
    return low if low == high else f"{low} to {high}"
