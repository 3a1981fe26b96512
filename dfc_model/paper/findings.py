"""What a reproduction collects: data for each panel, and claims with computed verdicts."""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from dfc_model.basics.estimate import Estimate
from dfc_model.model.parameters import Parameters
from dfc_model.storage.conversion import NOT_STORED, from_plain
from dfc_model.storage.documents import Document, ResultKind, Row, versions
from dfc_model.studies.spacetime_record import SpaceTime
from dfc_model.theory.phase_diagram import PhaseDiagram

Found = float | Estimate
Relation = Literal["=", "<", ">"]
Shares = Generator[float, None, None]
"""A part of the paper yields the share of itself that is done."""
STANDARD_ERRORS = 3
_OWN_TABLES = ("extensions", "open_question")
_UNEXPLAINED = "No cause is known: try another seed, or the full protocol."


class Claim(NamedTuple):
    """The paper says that a quantity stands in `relation` to `claimed`.

    `allowance` is the gap that finite size, or a grid, may explain. `error` is the standard
    error of a simulated value, and 0 for a solved one. `reason` is why it may differ.
    """

    source: str
    statement: str
    claimed: float
    computed: float
    allowance: float
    error: float = 0.0
    relation: Relation = "="
    reason: str = ""

    @property
    def verdict(self) -> str:
        gap = self.computed - self.claimed
        if abs(gap) <= self.allowance + STANDARD_ERRORS * self.error:
            found = "="
        elif gap > 0:
            found = ">"
        else:
            found = "<"
        return "agrees" if found == self.relation else "differs"

    @property
    def explanation(self) -> str:
        if self.verdict == "agrees":
            return ""
        return self.reason or _UNEXPLAINED

    def to_row(self) -> Row:
        row = self._asdict() | {"verdict": self.verdict}
        del row["reason"]
        return row | {"reason": self.explanation}


class RunProtocol(NamedTuple):
    """The effort spent. A `time` and a `warmup` of None are found by the rule of `measure`.

    `map_points` is along each side of a panel of Fig. 1. `traffic_time` is the least time of a run
    in the search of the open question.
    """

    replicas: int
    warmup: float | None
    time: float | None
    map_points: int
    traffic_time: float


QUICK = RunProtocol(replicas=32, warmup=None, time=None, map_points=40, traffic_time=3000)
FULL = RunProtocol(replicas=100, warmup=2e6, time=5e6, map_points=100, traffic_time=30_000)
"""The paper's own protocol, reading its "time step" as one time unit."""


@dataclass(eq=False, repr=False)
class Findings(Document):
    """The result of `reproduce_paper`. Only `claims`, which the paper makes, get a verdict.

    `tables` holds each panel's data by name, and our own "extensions" and "open_question".
    `missing` names the parts that a stopped run has not finished.
    """

    kind = ResultKind.PAPER
    _shown = ("summary", "seed")

    protocol: RunProtocol = field(metadata=NOT_STORED)
    seed: int = field(metadata=NOT_STORED)
    tables: dict[str, list[Row]] = field(default_factory=dict, metadata=NOT_STORED)
    boundaries: dict[str, PhaseDiagram] = field(default_factory=dict, metadata=NOT_STORED)
    diagrams: dict[str, SpaceTime] = field(default_factory=dict, metadata=NOT_STORED)
    claims: list[Claim] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cores: int = field(default=1, compare=False, metadata=NOT_STORED)
    missing: list[str] = field(default_factory=list)

    @property
    def complete(self) -> bool:
        return not self.missing

    @property
    def summary(self) -> str:
        agreeing = [claim for claim in self.claims if claim.verdict == "agrees"]
        return f"{len(agreeing)} of {len(self.claims)} claims agree with the computed values."

    def rows(self) -> list[Row]:
        """One row for each claim, as in claims.csv."""
        run = {"seed": self.seed} | versions()
        return [claim.to_row() | run for claim in self.claims]

    def options(self) -> dict[str, Any]:
        """Return the keywords with which `reproduce_paper` repeats it."""
        return {"seed": self.seed, "full": self.protocol.replicas >= FULL.replicas}

    def _derived(self) -> dict[str, Any]:
        """The data of the other panels are left to their CSV files."""
        return {
            "run": self.options() | self.protocol._asdict(),
            "claims": [claim.to_row() for claim in self.claims],
            **{name: self.tables.get(name, []) for name in _OWN_TABLES},
            "complete": self.complete,
        }

    @classmethod
    def _fields_in(cls, content: dict[str, Any]) -> dict[str, Any]:
        """Return its fields, with the data of its `panels` where the file has them."""
        panels = content.get("panels", {})
        tables = {name: content[name] for name in _OWN_TABLES if content[name]}
        return content | {
            "protocol": from_plain(content["run"], RunProtocol),
            "seed": int(content["run"]["seed"]),
            "tables": from_plain(panels.get("tables", tables), dict[str, list[Row]]),
            "boundaries": from_plain(panels.get("boundaries", {}), dict[str, PhaseDiagram]),
            "diagrams": from_plain(panels.get("diagrams", {}), dict[str, SpaceTime]),
        }

    def copy(self) -> "Findings":
        """The findings so far, which later parts leave as they are."""
        return replace(
            self,
            tables=dict(self.tables),
            boundaries=dict(self.boundaries),
            diagrams=dict(self.diagrams),
            claims=list(self.claims),
            warnings=list(self.warnings),
            missing=list(self.missing),
        )

    def check(
        self,
        source: str,
        text: str,
        claimed: float,
        found: Found,
        allowance: float,
        relation: Relation = "=",
        reason: str = "",
    ) -> None:
        """Add a Claim. What was `found` may have an error."""
        mean, error = found if isinstance(found, Estimate) else Estimate(found)
        claim = Claim(
            source=source,
            statement=text,
            claimed=claimed,
            computed=mean or 0.0,
            allowance=allowance,
            error=error or 0.0,
            relation=relation,
            reason=reason,
        )
        self.claims.append(claim)

    def seed_for(self, parameters: Parameters, *more: int) -> int:
        """A seed for each road, so that the errors of different points are independent."""
        entropy = np.random.SeedSequence([self.seed, *repr(parameters).encode(), *more])
        return int(entropy.generate_state(1)[0])
