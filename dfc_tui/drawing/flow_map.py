"""A ring's flow against density, with the places of the open road's two parts on it."""

import numpy as np

from dfc_model.live.state import MeasuredState
from dfc_model.studies.rings.sketch import RingSketch
from dfc_tui.drawing.canvas import BOLD, Canvas
from dfc_tui.drawing.curves import draw_curves, point_marks
from dfc_tui.drawing.figures import Series


def draw_flow_map(
    canvas: Canvas,
    left: int,
    height: int,
    sketch: RingSketch | None,
    rho_star: float,
    road: tuple[MeasuredState, float] | None,
) -> None:
    """`road` is its state and its current. What is None is hidden."""
    theme, muted = canvas.theme, canvas.theme.ground.muted
    plane = canvas.part(left, 0, canvas.width - left, height)
    plane.bg[:] = theme.ground.road
    highest = max(float(sketch.currents.max()) if sketch else 0.5, road[1] if road else 0, 0.05)
    top = float(np.ceil(highest * 10.5) / 10)

    def column_of(density: float) -> int:
        return min(int(density * plane.width), plane.width - 1)

    threshold = column_of(rho_star)
    for y in range(height):
        plane.text(
            threshold, y, ":" if theme.ascii else "┊", theme.ground.faint if theme.colors else None
        )
    if sketch is not None:
        draw_curves(plane, [Series("", sketch.densities, sketch.currents)], (0, 1), (0, top))
        plane.text_right(
            plane.width, 0, plane.first_fit("flow on a ring", "ring", width=plane.width // 2), muted
        )
    if road is not None:
        state, current = road
        row = min(int((1 - current / top) * height), height - 1)
        _draw_parts(plane, row, column_of(state.upstream), column_of(state.downstream))

    canvas.text(0, 0, f"{top:.1f}".removeprefix("0").rjust(2)[:left], muted)
    canvas.text(1, height // 2, "J" * (height > 2), muted)
    canvas.text(1, height - 1, "0", muted)
    canvas.text(left, height, "0", muted)
    canvas.text_right(canvas.width, height, "1", muted)
    if plane.width >= 20:
        canvas.text(left + 2 if rho_star >= 0.5 else canvas.width - 9, height, "density", muted)
    column = min(threshold, plane.width - canvas.measure("ρ*"))
    canvas.text(left + column, height, "ρ*", theme.ground.accent)


def _draw_parts(plane: Canvas, row: int, upstream: int, downstream: int) -> None:
    """Each label stands under its mark, or over it on the last line."""
    color, mark = plane.theme.line_color(1), point_marks(plane)[0]
    beside = row + 1 if row + 1 < plane.height else row - 1
    is_close = abs(upstream - downstream) < 4
    labels = {upstream: "in, out"} if is_close else {upstream: "in", downstream: "out"}
    for column, label in labels.items():
        plane.text(min(max(column - 1, 0), plane.width - len(label)), beside, label, color)
    for column in (upstream, downstream):
        plane.text(column, row, mark, color, BOLD)
