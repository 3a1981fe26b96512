"""Dynamics: how cars move. One a file."""

from dfc_model.discovery import discover
from dfc_model.dynamics.base import Dynamics

__all__ = ["DYNAMICS", "Dynamics"]

_FOUND = discover(__name__, Dynamics)  # type: ignore[type-abstract]
DYNAMICS = {rules.name: rules for rules in sorted(_FOUND, key=lambda rules: len(rules.defaults))}
"""By name, simplest first."""
