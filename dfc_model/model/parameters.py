"""The one validated description of a road. Each parameter is declared here, and only here."""

import dataclasses
import hashlib
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from dfc_model.basics.errors import InputError, check_choice, named, quoted, suggestion
from dfc_model.basics.message import Message
from dfc_model.basics.ranges import RATE, UNIT, Range
from dfc_model.model.detector import Detector, rounded_up
from dfc_model.model.ends import ClosedEnds, OpenEnds, cars_on_ring
from dfc_model.model.entry_laws import PhasePoint
from dfc_model.model.feedback_law import ConstantLaw, FeedbackLaw
from dfc_model.model.parts import Part, Quantity, declared
from dfc_model.model.real_cars import shortest_road
from dfc_model.model.rules import DYNAMICS, Rules, defaults_by_dynamics
from dfc_model.model.table_feedback import checked_table

_DYNAMICS_OPTIONS = sorted({name for rules in DYNAMICS.values() for name in rules.defaults})
_LENGTH = Range(1, 1_000_000, whole=True)
_SHARPNESS = Range(0, 1_000_000)
_TOP_SPEED = Range(1, 20, whole=True)
ALPHA = "alpha"
"""No field, but a way to set α− and α+ together, which gives the plain road."""
RING = "ring"


class _NamesUnknownKeywords(type):
    """Lets Parameters take `alpha`, which is no field, and suggest a fix for a wrong keyword."""

    def __call__(cls, *values: object, **keywords: object) -> Any:
        if values:
            raise TypeError("Parameters takes keywords only, as in Parameters(length=10)")
        _check_names(keywords, cls)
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
        detector_from: Where the stretch begins on which the controller counts the cars, as a share
            x₁ of the road. Default 0.
        detector_to: Where it ends, x₂. It has the ℓ sites ⌊x₁·L⌋ + 1 to ⌈x₂·L⌉, and every law reads
            their n cars and ℓ in place of N and L. Default 1, the paper's whole road.
        entry_rates: α(N) for N = 0 to L, or a function of the density N/L. That is evaluated into
            such a table, and again for another L. It takes the place of α± and `sharpness`. ρ*
            then only says which times count towards `plus_fraction`. Default None.
        ring: A density from 0 to 1, which closes the road: site L then leads to site 1, and there
            is no entrance or exit to describe. Default None, an open road.

    Raises:
        InputError: A value is out of range, or means nothing beside the others.
        TypeError: A keyword is unknown.

    Example:
        >>> Parameters(length=10, rho_star=0.55).n_star
        6
        >>> Parameters(length=2, entry_rates=lambda density: 1 - density).entry_rates
        (1.0, 0.5, 0.0)
    """

    length: int = declared(
        100, Part.LENGTH, Quantity("L", "road length", "Number of sites", _LENGTH, None)
    )
    alpha_minus: float = declared(
        0.6,
        Part.ALPHAS,
        Quantity("α−", "entry below ρ*", "Entry rate below the threshold", RATE),
    )
    alpha_plus: float = declared(
        0.2,
        Part.ALPHAS,
        Quantity("α+", "entry from ρ* on", "Entry rate at or above the threshold", RATE),
    )
    beta: float = declared(0.3, Part.EXIT, Quantity("β", "exit rate", "Exit rate", RATE))
    rho_star: float = declared(
        0.5, Part.THRESHOLD, Quantity("ρ*", "threshold density", "Threshold density", UNIT)
    )
    dynamics: str = declared("continuous", Part.DYNAMICS)
    hop_prob: float | None = declared(
        None, Part.DYNAMICS, Quantity("p", "hop probability", "Hop probability", Range(0.01, 1))
    )
    vmax: int | None = declared(
        None,
        Part.DYNAMICS,
        Quantity("V", "top speed", "Top speed in sites per step", _TOP_SPEED, 1),
    )
    sharpness: float | None = declared(
        None,
        Part.SHARPNESS,
        Quantity("K", "sharpness", "Sharpness of tanh feedback", _SHARPNESS, None),
    )
    sigma: float | None = declared(
        None, Part.DYNAMICS, Quantity("σ", "dawdling", "Dawdling of Krauss drivers", UNIT, 0.05)
    )
    accel: float | None = declared(
        None,
        Part.DYNAMICS,
        Quantity("a", "acceleration", "Acceleration in m/s²", Range(0.1, 10), 0.1),
    )
    decel: float | None = declared(
        None,
        Part.DYNAMICS,
        Quantity("b", "deceleration", "Deceleration in m/s²", Range(0.5, 10), 0.1),
    )
    bottleneck: float = declared(
        1.0,
        Part.BOTTLENECK,
        Quantity("r", "bottleneck rate", "Strength of a bottleneck (1 is none)", UNIT, 0.05),
    )
    bottleneck_at: float = declared(
        0.5,
        Part.BOTTLENECK,
        Quantity("x", "bottleneck place", "Its place, as a share of the road", UNIT, 0.02),
    )
    delay: float = declared(
        0.0, Part.DELAY, Quantity("τ", "delay", "Delay of the controller", Range(0, 100_000), 10)
    )
    entry_rates: Sequence[float] | Callable[[float], float] | None = declared(None, Part.TABLE)
    ring: float | None = declared(
        None, Part.RING, Quantity("ρ", "density", "Density of the ring", UNIT)
    )
    detector_from: float = declared(
        0.0,
        Part.DETECTOR,
        Quantity("x₁", "detector's start", "Start of the stretch that is counted", UNIT, 0.05),
    )
    detector_to: float = declared(
        1.0,
        Part.DETECTOR,
        Quantity("x₂", "detector's end", "Its end, as a share of the road", UNIT, 0.05),
    )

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
        if self.is_ring:
            refuse_on_a_ring(self.stated_in(Part.OPEN_ENDS))
        if self.detector_from >= self.detector_to:
            raise InputError(
                Message(
                    "`detector_from` ({:g}) must be less than `detector_to` ({:g})",
                    self.detector_from,
                    self.detector_to,
                )
            )
        if self.entry_rates is not None:
            _refuse_beside_a_table(self.stated_in(Part.TWO_RATE_LAW))
            table = checked_table(self.entry_rates, self.stated_detector, self.range_of(ALPHA))
            object.__setattr__(self, "entry_rates", table)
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

    def stated_in(self, part: Part) -> list[str]:
        """The names of the parameters in a `part` of the road that are not at their defaults."""
        fields = [field for field in dataclasses.fields(self) if field.metadata["part"] & part]
        defaults = {field.name: field.default for field in fields} | dict(self.rules.defaults)
        values = {field.name: getattr(self, field.name) for field in fields}
        return [name for name, value in values.items() if _differs(value, defaults[name])]

    def range_of(self, name: str) -> Range:
        """The values that a numeric parameter may take in these dynamics."""
        is_probability = self.rules.discrete and name in (ALPHA, *names_in(Part.RATES))
        return UNIT if is_probability else SETTABLE[name].range

    @property
    def is_ring(self) -> bool:
        """Whether the road is closed."""
        return self.ring is not None

    @cached_property
    def ends(self) -> OpenEnds | ClosedEnds:
        """The entry `law`, its `detector` and `delay`, and the `exit_rate`. Or a ring's `cars`."""
        whole_road = Detector.whole(self.length)
        if self.ring is not None:
            return ClosedEnds(cars_on_ring(self.ring, self.length), whole_road)
        law = PhasePoint.of(self).law
        # One fixed rate reads no detector, so N* is then a share of the whole road.
        detector = whole_road if isinstance(law, ConstantLaw) else self.stated_detector
        return OpenEnds(law, detector, self.delay, exit_rate=self.beta)

    @property
    def stated_detector(self) -> Detector:
        """The detector's sites, whether or not there is feedback to read it."""
        return Detector.between(self.detector_from, self.detector_to, self.length)

    @property
    def counted_sites(self) -> int:
        """ℓ, the number of sites on which the controller counts. Without a detector it is L."""
        return self.ends.detector.length

    @property
    def has_feedback(self) -> bool:
        """Whether cars enter, and by anything but one α."""
        return not isinstance(self.law, ConstantLaw)

    @property
    def is_deterministic(self) -> bool:
        """Whether the cars move without chance, away from the ends and any bottleneck."""
        return self.hop_prob == 1 or self.sigma == 0

    @property
    def whole_delay(self) -> float:
        """How late control learns what it has let in: τ, and the way to a distant detector."""
        ends = self.ends
        speed = (
            self.top_speed * (self.hop_prob or 1) / 3
        )  # That of a change of the inflow, roughly.
        return ends.feedback_delay + ends.detector.first_bond / speed

    @property
    def top_speed(self) -> int:
        """The most sites that a car covers in one move."""
        return 1 if self.vmax is None else self.vmax

    @property
    def alpha(self) -> float | None:
        """The one entry rate of a plain road. None with feedback, and on a ring."""
        return None if self.has_feedback or self.is_ring else self.alpha_minus

    @cached_property
    def n_star(self) -> int:
        """N* = ⌈ρ*·ℓ⌉ of the decimal that was typed: 0.55 × 100 is 55, though not in floats."""
        return rounded_up(self.rho_star, self.counted_sites)

    @cached_property
    def bottleneck_site(self) -> int:
        """The site, counted from 1, that the bottleneck's bond leaves. 0 if there is none."""
        return self.bottleneck_place if self.bottleneck < 1 else 0

    @property
    def bottleneck_place(self) -> int:
        """The site that the bottleneck's bond leaves, even while it is a green light."""
        return min(max(rounded_up(self.bottleneck_at, self.length), 1), self.length - 1)

    @property
    def blocked_site(self) -> int:
        """The last site that no car can leave, at a closed exit or a red light. 0 if none."""
        if self.beta == 0:
            return self.length
        return self.bottleneck_site if self.bottleneck == 0 else 0

    @property
    def rules(self) -> Rules:
        """The rules of these dynamics, such as whether time goes in steps."""
        return DYNAMICS[self.dynamics]

    @property
    def law(self) -> FeedbackLaw:
        """How the entry rate follows n. `law.rates(parameters)` gives α(n) for n = 0 to ℓ."""
        return self.ends.law

    @property
    def in_use(self) -> list[str]:
        """The names of the numeric parameters that have an effect on this road."""
        return list(self._in_use)

    @cached_property
    def _in_use(self) -> list[str]:
        idle = set(names_in(Part.OPTIONAL)) - set(self.stated_in(Part.OPTIONAL))
        idle -= set(names_in(Part.BOTTLENECK | Part.DETECTOR))  # a place matters at its default too
        idle |= set(names_in(self._missing_parts()))
        return [n for n in QUANTITIES if n not in idle and getattr(self, n) is not None]

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The names of all that sets it apart from the default road, and has an effect."""
        idle = self._missing_parts()
        if not self.has_feedback:
            idle |= Part.SHARPNESS | Part.READING
        return tuple(self.stated_in(~idle))

    def _missing_parts(self) -> Part:
        missing = Part(0)
        if self.bottleneck == 1:
            missing |= Part.BOTTLENECK
        if not self.stated_in(Part.DETECTOR):
            missing |= Part.DETECTOR
        if self.entry_rates:
            missing |= Part.TWO_RATE_LAW | Part.THRESHOLD
        if self.is_ring:
            missing |= Part.OPEN_ENDS
        return missing

    def replace(self, **changes: Any) -> "Parameters":
        """A validated copy with some parameters changed.

        With new dynamics, `entry_rates` or a `ring`, a parameter that has lost its meaning goes,
        and one that stood at the old default takes the new.
        """
        _check_names(changes, type(self))
        if "dynamics" in changes:
            changes = self._options_left_behind(changes["dynamics"]) | changes
        if changes.get(RING, self.ring) is not None:
            if changes.pop(ALPHA, None) is not None:
                refuse_on_a_ring([ALPHA])
            return dataclasses.replace(self, **defaults_in(Part.OPEN_ENDS) | changes)
        if ALPHA in changes:
            return self._with_alpha(changes)
        if changes.get("entry_rates") is not None:
            changes = defaults_in(Part.TWO_RATE_LAW) | changes
        elif self.entry_rates and "entry_rates" not in changes:
            _refuse_beside_a_table(name for name in names_in(Part.TWO_RATE_LAW) if name in changes)
        return dataclasses.replace(self, **changes)

    def _options_left_behind(self, dynamics: object) -> dict[str, None]:
        """The options that the new dynamics lacks, or that are to take its default."""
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
        shut = self.replace(**others, alpha_minus=0, alpha_plus=0)
        alpha = shut._checked(ALPHA, changes[ALPHA])
        return shut.replace(alpha_minus=alpha, alpha_plus=alpha)

    def without_feedback(self) -> "Parameters":
        """The same road with the entry rate of an empty one, α−, throughout."""
        if self.is_ring:
            return self
        rate = self.entry_rates[0] if isinstance(self.entry_rates, tuple) else self.alpha_minus
        rest = defaults_in(Part.SHARPNESS | Part.TABLE | Part.READING)
        return self.replace(alpha_minus=rate, alpha_plus=rate, **rest)

    def without_ends(self) -> "Parameters":
        """The same cars and bottleneck, with the defaults for all that means nothing on a ring."""
        return dataclasses.replace(self, **defaults_in(Part.OPEN_ENDS))

    def to_dict(self) -> dict[str, Any]:
        """The `parameters` of a result's JSON: every field, and `n_star`."""
        values = {}
        for name in PARAMETER_NAMES:
            value = getattr(self, name)
            values[name] = list(value) if isinstance(value, tuple) else value
            if name == "rho_star":
                values["n_star"] = self.n_star
        return values

    def columns(self) -> dict[str, Any]:
        """Return the road as columns of a table, in which `entry_rates` stands as a digest."""
        values = self.to_dict()
        if self.entry_rates:
            digest = hashlib.sha256(repr(self.entry_rates).encode()).hexdigest()
            values["entry_rates"] = f"x{digest[:10]}"
        return values

    def __repr__(self) -> str:
        values = {name: getattr(self, name) for name in ("length", *self.in_use, "dynamics")}
        if isinstance(self.entry_rates, tuple):
            values["entry_rates"] = tuple(self.entry_rates)
        keywords = (f"{name}={quoted(value)}" for name, value in values.items())
        return f"Parameters({', '.join(keywords)})"


_FIELDS = dataclasses.fields(Parameters)
PARAMETER_NAMES = tuple(field.name for field in _FIELDS)
_SHOWN_FIRST = Part.RING | Part.RATES | Part.THRESHOLD
QUANTITIES: dict[str, Quantity] = {
    field.name: field.metadata["quantity"]
    for field in sorted(_FIELDS, key=lambda field: not field.metadata["part"] & _SHOWN_FIRST)
    if field.metadata["quantity"]
}
"""The numeric fields, with those of the ends first, as they are shown."""
SETTABLE = {
    ALPHA: Quantity("α", "entry rate", "Entry rate without feedback", RATE, 0.01),
    **QUANTITIES,
}
KEYWORDS = (ALPHA, *PARAMETER_NAMES)
"""All that `Parameters` and `replace` take."""


@cache
def names_in(part: Part) -> tuple[str, ...]:
    """The fields that describe any of these parts of a road."""
    return tuple(field.name for field in _FIELDS if field.metadata["part"] & part)


def defaults_in(part: Part) -> dict[str, Any]:
    return {name: getattr(Parameters, name) for name in names_in(part)}


def refuse_on_a_ring(names: Iterable[str]) -> None:
    """Refuse the first of these names that sets something at an open end."""
    for name in names:
        if name in ("preset", ALPHA, *names_in(Part.OPEN_ENDS)):
            raise InputError(
                Message("`{}` has no meaning on a ring, which has no entrance or exit", name)
            )


def _differs(value: object, default: object) -> bool:
    """A table may still be an array here, which cannot be compared with None."""
    return value is not None if default is None else value != default


def _check_names(keywords: Iterable[str], kind: Any) -> None:
    known = {ALPHA, *(field.name for field in dataclasses.fields(kind))}
    for word in keywords:
        if word not in known:
            meant = [name for name, each in SETTABLE.items() if named(word, [each.symbol])]
            fix = f"write Parameters({meant[0]}=...)" if meant else suggestion(word, KEYWORDS)
            raise TypeError(f"Parameters has no {quoted(word)}: {fix}")


def _refuse_beside_alpha(keywords: Mapping[str, object]) -> None:
    for name in names_in(Part.ALPHAS):
        if name in keywords and keywords[ALPHA] is not None:
            raise InputError(
                Message("`alpha` sets both entry rates, so it cannot stand beside `{}`", name)
            )


def _refuse_beside_a_table(names: Iterable[str]) -> None:
    refused = list(names)
    if refused:
        raise InputError(Message("`{}` does not apply to a road with `entry_rates`", refused[0]))
