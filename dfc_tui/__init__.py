"""All that a person sees: commands, the live app, reports, lessons and the classroom."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterable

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
        ax: Your own Axes to draw in, one for each panel. Default None, a new figure.
        quantity: The one panel to draw, such as "profile", "spectrum" or "inflow", or what a
            sweep shows, such as "current". Default None, all panels.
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
    from dfc_model.basics.extras import require_extra
    from dfc_tui.reports.by_result import panels_of

    results = list(result) if isinstance(result, list | tuple) else [result]
    figures = panels_of(results, quantity, title)
    require_extra("matplotlib", "plot", "plot")
    from dfc_tui.reports.pictures import drawn_in, sheet_of

    return sheet_of(figures) if ax is None else drawn_in(ax, figures)
