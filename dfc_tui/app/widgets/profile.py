"""Density against site: the running average beside the running mean field."""

import numpy as np

from dfc_model.model.arrays import Floats
from dfc_tui.app.layout import GUTTER, panes
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import Canvas
from dfc_tui.drawing.curves import draw_curves, draw_legend, draw_level
from dfc_tui.drawing.figures import Series, Stroke
from dfc_tui.session.track import Track

_UNIT = (0.0, 1.0)


class Profile(Panel):
    def draw(self, canvas: Canvas) -> None:
        tracks, view, ground = self.desk.experiment.tracks, self.desk.viewport, canvas.look.ground
        height, level_row = canvas.height - 1, 0
        if height < 1:
            return
        curves_of = {track: self._curves(track) for track in tracks}
        for track, (left, width) in zip(tracks, panes(canvas.width, len(tracks)), strict=True):
            plot = canvas.part(left, 0, width, height)
            plot.bg[:] = ground.road
            if track.has_feedback:
                level_row = draw_level(plot, self.desk.parameters.rho_star, _UNIT, ground.muted)
            draw_curves(plot, curves_of[track], (view.first, view.first + view.count), _UNIT)
        for row, label in {0: "1", height - 1: "0", level_row: "ρ*"}.items():
            canvas.text_right(GUTTER - 1, row, label, ground.muted)

        start = canvas.text(1, height, "density  ", ground.muted)
        curves = curves_of[tracks[0]]
        end = draw_legend(canvas, start, height, curves[::-1])
        if len(curves) == 1:
            note = f"no mean field for {self.desk.parameters.dynamics}"
            note = canvas.first_fit(note, "no mean field", width=canvas.width - end)
            canvas.text(end, height, note, ground.muted)

    def _curves(self, track: Track) -> list[Series]:
        view = self.desk.viewport
        sites = np.arange(view.first, view.first + view.count) + 0.5
        edges = np.concatenate([[view.first], sites, [view.first + view.count]])

        def curve(label: str, values: Floats, stroke: Stroke, color: int) -> Series:
            return Series(label, edges, np.pad(values[view.sites], 1, "edge"), stroke, color)

        measured = curve("running average", track.average.profile, "line", 0)
        if track.mean_field is None:
            return [measured]
        return [curve("mean field", track.mean_field, "dashed", 1), measured]
