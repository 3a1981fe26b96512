"""The one validated description of a road. Each parameter is declared here, and only here."""

import dataclasses
import hashlib
import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from dfc_model.basics.errors import InputError, check_choice, named, quoted, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import RATE, UNIT, Range, values_in
from dfc_model.model.feedback_law import FeedbackLaw
from dfc_model.model.real_cars import shortest_road
from dfc_model.model.rules import DYNAMICS, Rules, defaults_by_dynamics
from dfc_model.model.step_feedback import StepLaw
from dfc_model.model.table_feedback import TableLaw
from dfc_model.model.tanh_feedback import TanhLaw


class Quantity(NamedTuple):
    """A numeric parameter. A key in the app adds `step`, or if that is None goes 1, 2, 5, 10."""

    symbol: str
    meaning: str
    range: Range
    step: float | None


def _quantity(
    default: float | None, symbol: str, meaning: str, allowed: Range, step: float | None = 0.01
) -> Any:
    quantity = Quantity(symbol, meaning, allowed, step)
    return dataclasses.field(default=default, metadata={"quantity": quantity})


RATES = ("alpha_minus", "alpha_plus", "beta")
TWO_RATE_LAW = ("alpha_minus", "alpha_plus", "sharpness")
"""The parameters that `entry_rates` takes the place of."""
ENDS = (*RATES, "rho_star", "sharpness", "delay", "entry_rates")
"""The parameters that mean nothing on a ring. Nor does α."""
BOTTLENECK = ("bottleneck", "bottleneck_at")
OPTIONAL_PARAMETERS = (*BOTTLENECK, "delay", "entry_rates")
"""Features that are off at their defaults. A new parameter belongs here.

While off, they stay out of seeds and digests, which therefore equal those of earlier releases.
Their columns come last in a CSV, so that no released column moves.
"""
_DYNAMICS_OPTIONS = sorted({name for rules in DYNAMICS.values() for name in rules.defaults})
_LENGTH = Range(1, 1_000_000, whole=True)
_SHARPNESS = Range(0, 1_000_000)
_TOP_SPEED = Range(1, 20, whole=True)
ALPHA = "alpha"
"""No field, but a way to set α− and α+ together, which gives the plain road."""
BOTH_ALPHAS = ("alpha_minus", "alpha_plus")
FEEDBACK = (*BOTH_ALPHAS, "rho_star", "sharpness", "delay")
"""The parameters that α takes the place of, wherever a plain road is described."""


class _NamesUnknownKeywords(type):
    """Lets Parameters take `alpha`, which is no field, and suggest a fix for a wrong keyword."""

    def __call__(cls, *values: object, **keywords: object) -> Any:
        if values:
            raise TypeError("Parameters takes keywords only, as in Parameters(length=10)")
        _check_names(keywords)
        if ALPHA not in keywords:
            return super().__call__(**keywords)
        others = {name: value for name, value in keywords.items() if name != ALPHA}
        _refuse_beside_alpha(keywords)
        return super().__call__(**others).replace(alpha=keywords[ALPHA])

    @property
    def __signature__(cls) -> Any:
        """So that help() shows the fields, and not this class's own arguments."""
        signature = inspect.signature(cls.__init__)  # type: ignore[misc]
        _, *fields = signature.parameters.values()
        alpha = inspect.Parameter(ALPHA, inspect.Parameter.KEYWORD_ONLY, default=None)
        return signature.replace(parameters=[*fields, alpha])


@dataclass(frozen=True, kw_only=True, repr=False)
class Parameters(metaclass=_NamesUnknownKeywords):
    """A road of L sites, which cars enter at rate α− while it holds N < N* cars, and else at α+.

    Rates are per time unit, in which a free car makes one hop on average. In discrete time they
    are probabilities per step. The object is immutable: `replace` gives a changed copy.

    Args:
        length: The number of sites, L. Default 100.
        alpha_minus: The entry rate below the threshold, α−. Default 0.6.
        alpha_plus: The entry rate at or above it, α+. Default 0.2.
        alpha: Both of them at once, for the plain road without feedback. Default None.
        beta: The exit rate, β. Default 0.3.
        rho_star: The threshold density ρ*, which gives N* = ⌈ρ*·L⌉. Default 0.5.
        dynamics: "continuous" (the default), "parallel", "nasch" or "krauss".
        hop_prob: The hop probability p of "parallel" and "nasch". Default 0.75.
        vmax: The top speed in sites per step. Default 5 for "nasch" and 3 for "krauss".
        sharpness: K, for the smooth law tanh(K(N/L − ρ*)). Default None, the paper's switch.
        sigma: The dawdling of "krauss" drivers, from 0 to 1. Default 0.5.
        accel: Their acceleration in m/s². Default 2.6.
        decel: Their deceleration in m/s². Default 4.5.
        bottleneck: The hop rate r of one bond, or in discrete time the chance that it is open.
            0 is a red light. Default 1, which is no bottleneck.
        bottleneck_at: Its place x: the bond leaves site ⌈x·L⌉, within 1 to L − 1. Default 0.5.
        delay: τ in time units or whole steps: the entry rate is α(N(t − τ)). Default 0.
        entry_rates: α(N) for N = 0 to L, or a function of the density N/L that is evaluated once
            into that table. It takes the place of α± and `sharpness`. ρ* then only says which
            times count towards `plus_fraction`. Default None.

    Raises:
        InputError: A value is out of range, or means nothing beside the others.
        TypeError: A keyword is unknown.

    Example:
        >>> Parameters(length=10, rho_star=0.55).n_star
        6
        >>> Parameters(length=2, entry_rates=lambda density: 1 - density).entry_rates
        (1.0, 0.5, 0.0)
    """

    length: int = _quantity(100, "L", "Number of sites", _LENGTH, None)
    alpha_minus: float = _quantity(0.6, "α−", "Entry rate below the threshold", RATE)
    alpha_plus: float = _quantity(0.2, "α+", "Entry rate at or above the threshold", RATE)
    beta: float = _quantity(0.3, "β", "Exit rate", RATE)
    rho_star: float = _quantity(0.5, "ρ*", "Threshold density", UNIT)
    dynamics: str = "continuous"
    hop_prob: float | None = _quantity(None, "p", "Hop probability", Range(0.01, 1))
    vmax: int | None = _quantity(None, "V", "Top speed in sites per step", _TOP_SPEED, 1)
    sharpness: float | None = _quantity(None, "K", "Sharpness of tanh feedback", _SHARPNESS, None)
    sigma: float | None = _quantity(None, "σ", "Dawdling of Krauss drivers", UNIT, 0.05)
    accel: float | None = _quantity(None, "a", "Acceleration in m/s²", Range(0.1, 10), 0.1)
    decel: float | None = _quantity(None, "b", "Deceleration in m/s²", Range(0.5, 10), 0.1)
    bottleneck: float = _quantity(1.0, "r", "Strength of a bottleneck (1 is none)", UNIT, 0.05)
    bottleneck_at: float = _quantity(0.5, "x", "Its place, as a share of the road", UNIT, 0.02)
    delay: float = _quantity(0.0, "τ", "Delay of the controller", Range(0, 100_000), 10)
    entry_rates: Sequence[float] | Callable[[float], float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "dynamics", check_choice("dynamics", self.dynamics, DYNAMICS))
        self._fill_in_dynamics_options()
        for name in QUANTITIES:
            value = getattr(self, name)
            may_be_none = getattr(Parameters, name) is None
            if value is not None or not may_be_none:
                object.__setattr__(self, name, self._checked(name, value))
        if self.rules.discrete and self.delay % 1:
            raise InputError(
                Message("`delay` must be a whole number of steps in {} dynamics", self.dynamics)
            )
        if self.entry_rates is not None:
            _refuse_beside_a_table(name for name in TWO_RATE_LAW if not self._is_default(name))
            object.__setattr__(self, "entry_rates", self._table())
        self._check_room()

    def _fill_in_dynamics_options(self) -> None:
        """Give this dynamics' own options their defaults, and refuse those of the others."""
        for name in _DYNAMICS_OPTIONS:
            if getattr(self, name) is None:
                object.__setattr__(self, name, self.rules.defaults.get(name))
            elif name not in self.rules.defaults:
                users = defaults_by_dynamics(name)
                raise InputError(
                    Message(
                        "`{}` has no meaning for {} dynamics: it needs `dynamics` {}",
                        name,
                        self.dynamics,
                        " or ".join(users),
                    )
                )

    def _checked(self, name: str, value: object) -> float:
        try:
            return self.range_of(name).check(name, value)
        except InputError as error:
            if self.range_of(name) is SETTABLE[name].range:
                raise
            raise InputError(
                Message("{}: it is a probability in {} dynamics", error, self.dynamics)
            ) from None

    def _table(self) -> tuple[float, ...]:
        """`entry_rates` as a checked rate for each N, whether it came as a list or a function."""
        law = self.entry_rates
        count = self.length + 1
        rates: list[Any] | None
        if callable(law):
            rates = [_rate_at(law, cars / self.length) for cars in range(count)]
        else:
            rates = values_in("entry_rates", law, most=count + int(_LENGTH.high))
        if rates is None or isinstance(law, Set):  # a set has no order
            raise InputError(
                Message("`entry_rates` must be a list or a function, not {}", quoted(law))
            )
        if len(rates) != count:
            raise InputError(
                Message(
                    "`entry_rates` has {:,} rates, and `length` {:,} needs {:,}: one for each N "
                    "from 0 to L",
                    len(rates),
                    self.length,
                    count,
                )
            )
        allowed = self.range_of("alpha_minus")
        return tuple(allowed.check(f"entry_rates[{n}]", rate) for n, rate in enumerate(rates))

    def _check_room(self) -> None:
        """Refuse a road that is too short for its bottleneck, or for a Krauss car to stop on."""
        if self.bottleneck < 1 and self.length == 1:
            raise InputError(
                Message("a `bottleneck` lies between two sites, so `length` must be 2 or more")
            )
        if not (self.vmax and self.decel):
            return
        least = shortest_road(self.vmax, self.decel)
        drivers = Message("at `vmax` {} and `decel` {:g}", self.vmax, self.decel)
        if self.length < least:
            raise InputError(
                Message(
                    "`length` must be at least {:,} for a Krauss car to stop on the road, ", least
                )
                + drivers
            )
        if 0 < self.bottleneck_site < least:
            raise InputError(
                Message(
                    "`bottleneck_at` is site {:,}, and a Krauss car that enters needs {:,} sites "
                    "to stop, {}",
                    self.bottleneck_site,
                    least,
                    drivers,
                )
            )

    def _is_default(self, name: str) -> bool:
        return bool(getattr(self, name) == getattr(Parameters, name))

    def range_of(self, name: str) -> Range:
        """The values that a numeric parameter may take in these dynamics."""
        is_probability = self.rules.discrete and name in (*RATES, ALPHA)
        return UNIT if is_probability else SETTABLE[name].range

    @property
    def has_feedback(self) -> bool:
        """Whether the entry rate is given by anything but one α."""
        return self.entry_rates is not None or self.alpha_minus != self.alpha_plus

    @property
    def alpha(self) -> float | None:
        """The one entry rate of a plain road. None with feedback."""
        return None if self.has_feedback else self.alpha_minus

    @cached_property
    def n_star(self) -> int:
        """N* = ⌈ρ*·L⌉ of the decimal that was typed: 0.55 × 100 is 55, though not in floats."""
        return self._sites(self.rho_star)

    @cached_property
    def bottleneck_site(self) -> int:
        """The site, counted from 1, that the bottleneck's bond leaves. 0 if there is none."""
        return self.bottleneck_place if self.bottleneck < 1 else 0

    @property
    def bottleneck_place(self) -> int:
        """The same whatever its strength, as for a light that is green."""
        return min(max(self._sites(self.bottleneck_at), 1), self.length - 1)

    def _sites(self, share: float) -> int:
        return math.ceil(share * self.length * (1 - 1e-14))

    @property
    def rules(self) -> Rules:
        """The rules of these dynamics, such as whether time goes in steps."""
        return DYNAMICS[self.dynamics]

    @cached_property
    def law(self) -> FeedbackLaw:
        """How the entry rate follows N. `law.rates(parameters)` gives α(N) for N = 0 to L."""
        if isinstance(self.entry_rates, tuple):
            return TableLaw(self.entry_rates)
        return StepLaw() if self.sharpness is None else TanhLaw()

    @property
    def in_use(self) -> list[str]:
        """The names of the numeric parameters that have an effect on this road."""
        idle = {name for name in OPTIONAL_PARAMETERS if self._is_default(name)}
        if self.bottleneck == 1:
            idle.update(BOTTLENECK)
        else:  # the bottleneck's place matters even at its default
            idle.difference_update(BOTTLENECK)
        if self.entry_rates:
            idle.update((*TWO_RATE_LAW, "rho_star"))
        return [n for n in QUANTITIES if n not in idle and getattr(self, n) is not None]

    def replace(self, **changes: Any) -> "Parameters":
        """A validated copy with some parameters changed.

        With new dynamics or `entry_rates`, a parameter that has lost its meaning goes, and one
        that stood at the old default takes the new.
        """
        _check_names(changes)
        if "dynamics" in changes:
            changes = self._options_left_behind(changes["dynamics"]) | changes
        if ALPHA in changes:
            return self._with_alpha(changes)
        if changes.get("entry_rates") is not None:
            changes = {name: getattr(Parameters, name) for name in TWO_RATE_LAW} | changes
        elif self.entry_rates and "entry_rates" not in changes:
            _refuse_beside_a_table(name for name in TWO_RATE_LAW if name in changes)
            if changes.get("length", self.length) != self.length:
                raise InputError(
                    Message(
                        "this road's `entry_rates` are a table for `length` {:,}, even if they "
                        "were given as a function: make a new road for each length, as in "
                        "Parameters(length=L, entry_rates=law)",
                        self.length,
                    )
                )
        return dataclasses.replace(self, **changes)

    def _options_left_behind(self, dynamics: object) -> dict[str, None]:
        """Those that the new dynamics lacks, or that are to take its default."""
        kept = DYNAMICS[check_choice("dynamics", dynamics, DYNAMICS)].defaults
        return {
            name: None
            for name, default in self.rules.defaults.items()
            if name not in kept or getattr(self, name) == default
        }

    def _with_alpha(self, changes: dict[str, Any]) -> "Parameters":
        _refuse_beside_alpha(changes)
        others = {name: value for name, value in changes.items() if name != ALPHA}
        if changes[ALPHA] is None:
            return self.replace(**others)
        if others.get("entry_rates", self.entry_rates) is not None:
            _refuse_beside_a_table([ALPHA])
        # α is checked under its own name, against the range of the new dynamics.
        closed = self.replace(**others, alpha_minus=0, alpha_plus=0)
        alpha = closed._checked(ALPHA, changes[ALPHA])
        return closed.replace(alpha_minus=alpha, alpha_plus=alpha)

    def without_feedback(self) -> "Parameters":
        """The same road with the entry rate of an empty one, α−, throughout."""
        rate = self.entry_rates[0] if isinstance(self.entry_rates, tuple) else self.alpha_minus
        fixed = {"alpha_minus": rate, "alpha_plus": rate}
        return self.replace(**fixed, sharpness=None, entry_rates=None, delay=0)

    def without_ends(self) -> "Parameters":
        """The same cars and bottleneck, with the defaults for all that means nothing on a ring."""
        return dataclasses.replace(self, **{name: getattr(Parameters, name) for name in ENDS})

    def to_dict(self) -> dict[str, Any]:
        """The `parameters` of a result's JSON: every field, and `n_star`."""
        values = {}
        for name in PARAMETER_NAMES:
            value = getattr(self, name)
            values[name] = list(value) if isinstance(value, tuple) else value
            if name == "rho_star":
                values["n_star"] = self.n_star
        return values

    def columns(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The first and the last columns of a table's row. `entry_rates` stands as a digest."""
        values = self.to_dict()
        if self.entry_rates:
            digest = hashlib.sha256(repr(self.entry_rates).encode()).hexdigest()
            values["entry_rates"] = f"x{digest[:10]}"
        first = {name: value for name, value in values.items() if name not in OPTIONAL_PARAMETERS}
        last = {name: values[name] for name in OPTIONAL_PARAMETERS}
        return first, last

    def __repr__(self) -> str:
        shown = ["length", *self.in_use, "dynamics"]
        if self.entry_rates:
            shown.append("entry_rates")
        values = (f"{name}={quoted(getattr(self, name))}" for name in dict.fromkeys(shown))
        return f"Parameters({', '.join(values)})"


_FIELDS = dataclasses.fields(Parameters)
PARAMETER_NAMES = tuple(field.name for field in _FIELDS)
QUANTITIES: dict[str, Quantity] = {
    field.name: field.metadata["quantity"]
    for field in sorted(_FIELDS, key=lambda field: field.name not in (*RATES, "rho_star"))
    if field.metadata
}
"""The numeric fields, with the rates and the threshold first, as they are shown."""
SETTABLE = {ALPHA: Quantity("α", "Entry rate without feedback", RATE, 0.01), **QUANTITIES}
KEYWORDS = (ALPHA, *PARAMETER_NAMES)
"""All that `Parameters` and `replace` take."""


def stated_names(road: Parameters) -> list[str]:
    """The numeric parameters that describe a road to a reader. A plain one has only α."""
    if road.has_feedback:
        return road.in_use
    return [ALPHA, *(name for name in road.in_use if name not in FEEDBACK)]


def refuse_on_a_ring(road: Parameters, names: Iterable[str] = ENDS) -> None:
    for name in names:
        if getattr(road, name) != getattr(Parameters, name):
            raise meaningless_on_a_ring(name)


def meaningless_on_a_ring(name: str) -> InputError:
    return InputError(Message("`{}` has no meaning on a ring, which has no entrance or exit", name))


def _check_names(keywords: Iterable[str]) -> None:
    for word in keywords:
        if word not in KEYWORDS:
            meant = [name for name, each in SETTABLE.items() if named(word, [each.symbol])]
            fix = f"write Parameters({meant[0]}=...)" if meant else suggestion(word, KEYWORDS)
            raise TypeError(f"Parameters has no {quoted(word)}: {fix}")


def _refuse_beside_alpha(keywords: Mapping[str, object]) -> None:
    for name in BOTH_ALPHAS:
        if name in keywords and keywords[ALPHA] is not None:
            raise InputError(
                Message("`alpha` sets both entry rates, so it cannot stand beside `{}`", name)
            )


def _refuse_beside_a_table(names: Iterable[str]) -> None:
    refused = list(names)
    if refused:
        raise InputError(Message("`{}` does not apply to a road with `entry_rates`", refused[0]))


def _rate_at(law: Callable[[float], float], density: float) -> float:
    try:
        return law(density)
    except Exception as error:
        cause = Message("{} ({})", type(error).__name__, error)
        raise InputError(
            Message("`entry_rates` raised {} at density {:g}", cause, density)
        ) from error
