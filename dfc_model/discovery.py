"""Finds the implementations in a package, so that adding one is adding a file."""

import importlib
import pkgutil
from typing import TypeVar

T = TypeVar("T")


def discover(package: str, kind: type[T]) -> list[T]:
    """One instance of each subclass of `kind` that a module of `package` defines."""
    found = []
    for entry in pkgutil.iter_modules(importlib.import_module(package).__path__):
        module = importlib.import_module(f"{package}.{entry.name}")
        for member in vars(module).values():
            is_subclass = isinstance(member, type) and issubclass(member, kind)
            if is_subclass and member is not kind and member.__module__ == module.__name__:
                found.append(member())
    return found
