"""Which parameters have a control on show."""

from collections.abc import Iterable
from functools import lru_cache

from dfc_model import Parameters
from dfc_model.model.keywords import stated_names
from dfc_model.model.parameters import ALPHA, SETTABLE, names_in
from dfc_model.model.parts import Part

_KEEPABLE = names_in(Part.OPTIONAL & ~Part.RING | Part.ALPHAS)


class ShownControls:
    """The controls that act on the road, and optional ones that stay while they have no effect.

    A green light keeps its control, and so do two entry rates that have met.
    """

    def __init__(self, parameters: Parameters) -> None:
        self._kept: frozenset[str] = frozenset()
        self.follow(parameters)

    @property
    def names(self) -> tuple[str, ...]:
        """Among SETTABLE. A plain road has α in place of the feedback's parameters."""
        return _in_use(self._parameters, self._kept)

    def follow(self, parameters: Parameters) -> None:
        """Call this after each change of the road."""
        self._parameters = parameters
        if parameters.entry_rates:
            self.drop(names_in(Part.ALPHAS))
        self.keep(stated_names(parameters))

    def keep(self, names: Iterable[str]) -> None:
        """Any parameter of the feedback keeps α− and α+ apart, even where they are equal."""
        wanted = set(names)
        if wanted & set(names_in(Part.FEEDBACK)) and not self._parameters.entry_rates:
            wanted |= set(names_in(Part.ALPHAS))
        self._kept |= wanted & set(_KEEPABLE) & set(SETTABLE)

    def drop(self, names: Iterable[str] = _KEEPABLE) -> None:
        self._kept -= set(names)


@lru_cache(maxsize=256)
def _in_use(parameters: Parameters, kept: frozenset[str]) -> tuple[str, ...]:
    names = {*parameters.in_use, *kept} - {ALPHA}
    if parameters.is_ring:
        names -= set(names_in(Part.OPEN_ENDS))
    elif not parameters.has_feedback and not set(names_in(Part.ALPHAS)) <= kept:
        names = names - set(names_in(Part.FEEDBACK)) | {ALPHA}
    return tuple(name for name in SETTABLE if name in names)
