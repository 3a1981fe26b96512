"""Pixels in a pty that says what it can draw, and in real terminals."""

import re
import signal

import numpy as np
import pytest

from dfc_model import Parameters, Road
from dfc_tui.app.terminal.decoder import Decoder
from dfc_tui.app.terminal.graphics import Graphics
from dfc_tui.app.terminal.inputs import NAME_QUESTION
from dfc_tui.drawing.diagram_pixels import palette_of, rows_per_line
from dfc_tui.drawing.picture import Picture
from dfc_tui.drawing.theme import Cell, Theme, detect_theme
from tests.support.app_in_a_pty import clock, live_app, send_key_or_signal
from tests.support.classroom import Classroom
from tests.support.commands import wait_until
from tests.support.real_terminals import RealTerminal, kitty, virtual_screen, xterm
from tests.support.terminal import DFC_TUI, PixelTerminal

pytestmark = pytest.mark.slow
PALETTE = np.array(palette_of(Theme()))
REGRET = "the diagram is drawn in cells"


def in_pixels(line="", **options):
    return PixelTerminal([*DFC_TUI, *line.split()], **options)


def has_cells(terminal):
    return any("▀" in line[:56] for line in terminal.text.splitlines()[2:12])


@pytest.mark.parametrize(("protocol", "ending"), [("sixel", "q"), ("kitty", signal.SIGTERM)])
def test_u_goes_through_the_cells_and_back_and_no_reply_reaches_the_shell(protocol, ending):
    with in_pixels(protocol=protocol) as terminal:
        terminal.wait_for(lambda: len(terminal.images) > 20)
        assert {image[:2] for image in terminal.images} == {
            b"\x1bP" if protocol == "sixel" else b"\x1b_"
        }
        assert not has_cells(terminal)
        terminal.send("?")
        terminal.wait_for("u goes back to cells")
        terminal.send("xu")
        terminal.wait_for(lambda: has_cells(terminal))
        terminal.send("uu")
        terminal.wait_for(lambda: "drawn in pixels" in terminal.text and not has_cells(terminal))
        terminal.resize(100, 30)
        send_key_or_signal(terminal, ending)
        terminal.wait_for_exit()
        assert terminal.unread_input() == b""
        assert "\ufdd0".encode() not in terminal.output
    sent, freed = (set(re.findall(rb"%b,i=(\d+)" % k, terminal.output)) for k in (b"f=100", b"d=I"))
    assert sent == freed


@pytest.mark.parametrize(
    ("line", "options", "says_so"),
    [
        ("", {"env": {"TMUX": "/tmp/tmux,1,0"}}, False),
        ("", {"env": {"TERM": "screen-256color"}}, False),
        ("", {"env": {"NO_COLOR": "1"}}, False),
        ("--blocks half", {}, False),
        ("", {"cell": (9999, 9999)}, False),
        ("--blocks pixels", {"cell": (0, 0)}, True),
        ("--blocks pixels", {"protocol": "none"}, True),
        ("--blocks pixels --ascii", {}, True),
    ],
)
def test_where_pixels_are_not_to_be_had_it_goes_on_in_cells(line, options, says_so):
    with in_pixels(line, **options) as terminal:
        terminal.wait_for(lambda: clock(terminal) > 100)
        assert terminal.images == []
        assert (REGRET in terminal.text) == says_so


def test_in_tmux_pixels_can_be_asked_for_without_a_question_that_would_set_its_title():
    with in_pixels("--blocks pixels", env={"TERM": "tmux-256color"}) as terminal:
        terminal.wait_for(lambda: terminal.images)
    assert b"\x1b_" not in terminal.output


def test_a_silent_terminal_that_prints_the_question_keeps_none_of_it():
    with live_app("--blocks pixels", replies=False) as terminal:
        terminal.wait_for(lambda: b"\x1b[c" in terminal.output)
        assert "AAAA" not in terminal.text
        terminal.wait_for(REGRET)
        assert has_cells(terminal)


def test_a_seat_has_pixels_follows_its_font_and_sends_a_line_at_a_time(tmp_path):
    def sizes():
        return [re.search(rb'"1;1;(\d+);(\d+)', image).groups() for image in terminal.images]

    with Classroom(tmp_path, "--speed 20") as room, room.visit(kind=PixelTerminal) as terminal:
        terminal.wait_for(lambda: sizes()[-3:].count((b"450", b"18")) >= 2)
        terminal.cell = (12, 24)
        terminal.resize(80, 24, terminal.cell)
        terminal.wait_for(lambda: sizes()[-1] == (b"600", b"24"))


@pytest.fixture(scope="module")
def rows():
    road = Road(Parameters(), start="step", seed=1)
    kinds = [road.kinds()]
    for time in range(1, 6000):
        road.advance_to(time)
        kinds.append(road.kinds())
    return np.array(kinds)


def shows_the_road(photograph, rows, columns=80, lines=24):
    """Whether every pixel of the diagram at 80 × 24 is that of some run of these rows."""
    cell = Cell(photograph.shape[1] // columns, photograph.shape[0] // lines)
    area = photograph[2 * cell.height : 13 * cell.height, 6 * cell.width : 56 * cell.width]
    distances = np.abs(area[:, :, None] - PALETTE[:5]).max(axis=3)
    if distances.min(axis=2).max() > 3 or rows_per_line(cell, 11) != cell.height:
        return False
    kinds = distances.argmin(axis=2)
    site_of = ((np.arange(kinds.shape[1]) + 1) * 100 - 1) // kinds.shape[1]
    tops = np.flatnonzero((rows[:, site_of] == kinds[0]).all(axis=1))
    return any(np.array_equal(rows[top : top + len(kinds), site_of], kinds) for top in tops)


def has_no_cars(photograph):
    return not (np.abs(photograph[:, :, None] - PALETTE[1:4]).max(axis=3) < 3).any()


@pytest.mark.parametrize("kind", [xterm, kitty])
def test_a_real_terminal_shows_the_rows_and_is_left_clean(kind, rows):
    line = "--seed 1 --start step --speed 100 --replicas 1 --background dark"
    with virtual_screen() as display, RealTerminal(display, kind, line) as terminal:

        def see_the_road():
            return terminal.wait_until_it_shows(lambda pixels: shows_the_road(pixels, rows))

        see_the_road()
        terminal.press("space")
        height, width, _ = see_the_road().shape
        assert 11 * (height // 24) >= 150  # rows, each of one time unit
        terminal.press("question")
        terminal.wait_until_it_shows(has_no_cars)
        terminal.press("x", "ctrl+l")
        see_the_road()
        terminal.resize(width + 200, height + 100)
        terminal.wait_until_it_shows(
            lambda pixels: not shows_the_road(pixels[:height, :width], rows)
        )
        terminal.resize(width, height)
        see_the_road()

        terminal.press("ctrl+z")
        terminal.wait_until_it_shows(has_no_cars)
        wait_until(lambda: terminal.app.status() == "stopped")
        terminal.app.resume()
        see_the_road()
        terminal.press("q")
        terminal.wait_until_it_shows(has_no_cars)


def answered(*replies):
    cells = []
    graphics = Graphics(Theme(), cells.append)
    assert NAME_QUESTION in graphics.first_questions((80, 24), Cell(9, 18))
    for reply in Decoder().feed(b"".join(replies), now=0):
        graphics.hear(reply)
    return graphics, cells


def test_zellij_gets_cells_and_a_terminal_with_both_protocols_gets_sixels():
    sixels = b"\x1b[?62;4c"
    assert answered(b"\x1bP>|Zellij(4301)\x1b\\", sixels)[1] == [None]
    graphics, cells = answered(b"\x1b_Gi=31;OK\x1b\\", sixels)
    picture = Picture(0, 0, 1, cells[0], np.zeros((18, 1), np.uint8), ((0, 0, 0),))
    assert "\x1bP0;1q" in graphics.changes_to([picture])


def test_a_terminal_with_pixels_has_256_colours_unless_fewer_were_asked_for():
    themes = (detect_theme({"TERM": "xterm"}, "utf-8", colors=asked) for asked in (None, "16"))
    assert [theme.with_cell(Cell(9, 18)).colors for theme in themes] == [256, 16]
