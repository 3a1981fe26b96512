"""The engines that simulate for averages, and the choice between them."""

from dfc_model.model.errors import check_choice, is_installed, require_extra

ENGINES = ("auto", "numpy", "numba")


def resolve_engine(engine: str) -> str:
    if check_choice("engine", engine, ENGINES) == "auto":
        return "numba" if is_installed("numba") else "numpy"
    if engine == "numba":
        require_extra("numba", "fast", "`engine` numba")
    return engine


def numba_problem() -> str | None:
    return None if is_installed("numba") else "missing"
