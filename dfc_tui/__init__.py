"""All that a person sees: commands, the live app, reports, lessons and the classroom."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["plot"]


def plot(
    result: object,
    *,
    ax: "Axes | Iterable[Axes] | None" = None,
    quantity: str | None = None,
    title: str | None = None,
) -> "Figure":
    """The Matplotlib figure of a result of `dfc_model`, or of several.

    It follows your Matplotlib style, and leaves that and the backend as they are. A notebook shows
    the figure, and `savefig` writes it.

    Args:
        result: What `measure`, `fluctuations`, `sweep`, `ring`, `optimize`, `spacetime`,
            `meanfield`, `exact`, `phases`, `reproduce_paper` or `load` returned. The results in
            a list share their axes, and the legend names what differs between them.
        ax: Your own Axes to draw in, one for each panel. A single one gets the first panel.
            Default None, a new figure.
        quantity: The one panel to draw: "profile", "count_distribution", "outflow", "spectrum",
            "trips", "current", "travel_time", "trade_off", "diagram", "density" or "inflow", as
            far as the result has it. Or a number, such as "current", of a sweep, or of several
            results against what differs between them. Default None, all panels.
        title: In place of the road's description. "" is none. Default None.

    Returns:
        The Figure, with one Axes for each panel.

    Raises:
        InputError: Matplotlib is not installed, there is nothing to draw or no such `quantity`,
            or `ax` has not one Axes for each panel.
        TypeError: It is no such result.

    Example:
        >>> figure = plot([dfc.meanfield(dfc.Parameters(length=size)) for size in (50, 100)])
        >>> figure.axes[0].get_xlabel()
        'position x/L'
    """
    # These are imported late, so that the live app starts sooner.
    import numpy as np

    from dfc_model.basics.extras import require_extra
    from dfc_tui.reports.by_result import panels_of

    results = list(result) if isinstance(result, list | tuple) else [result]
    places = (
        None if ax is None else np.array(list(ax) if isinstance(ax, Iterable) else [ax]).ravel()
    )
    figures = panels_of(
        results, quantity, title, only_first=places is not None and len(places) == 1
    )
    require_extra("matplotlib", "plot", "plot")
    from dfc_tui.reports.pictures import drawn_in, sheet_of

    return sheet_of(figures) if places is None else drawn_in(places.tolist(), figures)
