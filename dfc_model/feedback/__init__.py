"""Feedback laws: how the entry rate depends on the density. One law a file."""

from typing import TYPE_CHECKING

from dfc_model.discovery import discover
from dfc_model.feedback.base import FeedbackLaw

if TYPE_CHECKING:
    from dfc_model.parameters import Parameters

__all__ = ["FeedbackLaw", "law_for"]

_LAWS = discover(__name__, FeedbackLaw)  # type: ignore[type-abstract]
_DEFAULT = next(law for law in _LAWS if law.option is None)


def law_for(parameters: "Parameters") -> FeedbackLaw:
    for law in _LAWS:
        if law.option is not None and getattr(parameters, law.option) is not None:
            return law
    return _DEFAULT
