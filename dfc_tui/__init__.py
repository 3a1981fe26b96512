"""All that a person sees: commands, the live app, reports, lessons and the classroom."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["plot"]


def plot(result: object) -> "Figure":
    """The Matplotlib figure that `--plot` writes for a result of `dfc_model`.

    It leaves Matplotlib's backend and style as they are. A notebook shows the figure, and
    `savefig` writes it.

    Args:
        result: What `measure`, `fluctuations`, `sweep`, `ring`, `optimize`, `spacetime`,
            `meanfield`, `exact`, `phases` or `reproduce_paper` returned.

    Returns:
        A Figure, with one Axes for each panel.

    Raises:
        InputError: Matplotlib is not installed, or this result has nothing to draw.
        TypeError: It is no such result.

    Example:
        >>> figure = plot(dfc.meanfield(dfc.Parameters()))
        >>> figure.axes[0].get_xlabel()
        'site'
    """
    from dfc_tui.reports.by_result import figure_of  # late, so that the live app starts sooner

    return figure_of(result)
