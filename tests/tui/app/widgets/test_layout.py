from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.app.widgets.layout import GUTTER, Needs, arrange, panes


@given(st.integers(60, 300), st.integers(12, 100))
def test_the_side_panels_fit_between_the_bars_and_leave_the_road_most_of_the_width(width, height):
    layout = arrange(width, height, Needs(bottom_lines=1))
    assert layout.summary + layout.phase_map + layout.readings + layout.trace <= height - 3
    assert 0 < layout.side < width / 2


@given(st.integers(20, 300))
def test_twins_get_equal_panes_that_do_not_touch(width):
    road, twin = panes(width, 2)
    assert road.left == GUTTER
    assert road.width == twin.width
    assert road.left + road.width < twin.left
    assert twin.left + twin.width <= width


@given(st.integers(20, 300), st.integers(8, 100), st.booleans(), st.booleans())
def test_there_is_one_plot_of_n_and_only_a_card_lets_it_push_the_profile_out(
    width, height, has_card, has_map
):
    steady = arrange(width, height, Needs(1, has_card, False, has_map))
    swinging = arrange(width, height, Needs(1, has_card, True, has_map))
    assert not (swinging.trace and swinging.wide_trace)
    assert has_card or bool(swinging.profile) == bool(steady.profile)
