"""How the live app is to behave, beside what it simulates."""

import shutil
from dataclasses import dataclass, field

from dfc_model.basics.ranges import Range
from dfc_tui.drawing.theme import Theme
from dfc_tui.simulation.scene import Limits
from dfc_tui.simulation.speeds import ROWS_PER_SECOND, Audience

FPS = Range(0.1, 60)
FEWEST_TICKS = 5  # a second while keys come, or the panels would answer a key too late
_FEWEST_PLOTS = 0.4  # a second
_LOW_BANDWIDTH_BYTES = 13_000  # a second; with its bursts, this stays under 15 kB/s


@dataclass(frozen=True)
class AppSettings:
    theme: Theme = field(default_factory=Theme)
    fps: float = ROWS_PER_SECOND
    is_remote: bool = False
    low_bandwidth: bool = False
    limits: Limits = field(default_factory=Limits)
    is_own_machine: bool = True
    """Whether the user may save files, suspend the app, and give a long road a whole core."""
    largest_window: tuple[int, int] = (1000, 500)
    plots_lag: float = Audience().plots_lag
    """Seconds by which the profile and the readings may trail the picture."""
    share: float = 1.0
    """Of its usual frames, which it may draw on a machine that it shares."""

    def window(self) -> tuple[int, int]:
        """The size to draw at: 80 × 24 in a terminal that states none."""
        columns, lines = shutil.get_terminal_size()
        most_columns, most_lines = self.largest_window
        return min(columns, most_columns), min(lines, most_lines)

    @property
    def saves_bytes(self) -> bool:
        return self.is_remote or self.low_bandwidth

    @property
    def frames_per_second(self) -> float:
        return self.fps * self.share

    @property
    def rows_per_second(self) -> float:
        return ROWS_PER_SECOND / 2 if self.low_bandwidth or self.share < 1 else ROWS_PER_SECOND

    @property
    def ticks_per_second(self) -> float:
        """A remote app overwrites whole lines of two rows, so it need wake only half as often."""
        if self.saves_bytes:
            return min(ROWS_PER_SECOND / 2, max(self.fps, FEWEST_TICKS)) * self.share
        return ROWS_PER_SECOND

    @property
    def plots_per_second(self) -> float:
        return 0.5 if self.low_bandwidth else max(self.ticks_per_second / 5, _FEWEST_PLOTS)

    @property
    def bytes_per_second(self) -> float | None:
        return _LOW_BANDWIDTH_BYTES if self.low_bandwidth else None
