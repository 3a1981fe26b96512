import dfc_model as dfc
from dfc_tui import plot

ROAD = dfc.Parameters(length=30)


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def measured(seed=1, **values):
    return dfc.measure(ROAD.replace(**values), time=200, seed=seed)


def test_a_legend_names_only_what_differs_and_the_title_the_rest():
    (axes,) = plot([measured(1, beta=0.2), measured(2, beta=0.25)]).axes
    assert legend(axes)[-2:] == ["β = 0.2", "β = 0.25"]
    assert "L = 30" in axes.get_title()
    assert not {"β", "continuous"} & set(axes.get_title().split())
    assert legend(plot([measured(1), measured(2)]).axes[0])[-2:] == ["seed 1", "seed 2"]
    assert legend(plot([measured(), dfc.meanfield(ROAD)]).axes[0])[-2:] == [
        "mean field",
        "measured",
    ]


def test_profiles_of_two_lengths_share_an_axis_and_can_be_told_apart_in_grey():
    (axes,) = plot([measured(), measured(length=60)]).axes
    assert (axes.get_xlabel(), axes.get_xlim()) == ("position x/L", (0, 1))
    assert len({bars.lines[0].get_marker() for bars in axes.containers}) == 2
    assert all(bars.has_yerr for bars in axes.containers)
