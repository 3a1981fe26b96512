import pyte
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.app.terminal.output import compacted

STYLES = ["38;5;1;48;5;200", "38;5;1;48;5;7", "1;31;104", "7;38;5;9", "3;97;40", "38;2;1;0;3", "4"]


def as_seen(cell):
    """The ink of a plain blank does not show."""
    is_blank = cell.data == " " and not (cell.reverse or cell.underscore)
    return cell._replace(fg="") if is_blank else cell


@given(
    st.lists(st.tuples(st.sampled_from(STYLES), st.sampled_from(["▀", "  ", "ab"])), max_size=20)
)
def test_compacted_output_draws_the_same_picture(runs):
    def picture(text):
        screen = pyte.Screen(50, 1)
        pyte.Stream(screen).feed(text + "end")
        return [as_seen(screen.buffer[0][x]) for x in range(50)]

    text = "".join(f"\x1b[{style}m{run}\x1b[0m" for style, run in runs)
    assert picture(compacted(text)) == picture(text)
