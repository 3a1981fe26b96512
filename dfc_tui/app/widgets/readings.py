"""Predicted beside measured."""

from typing import Any

from dfc_model import Estimate
from dfc_model.model.real_cars import mean_speed, traffic_units
from dfc_model.theory.prediction import FLOW, littles_law
from dfc_model.theory.ring_flow import RING_FLOW
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas
from dfc_tui.text.wording import DASH, OBSERVABLE_LABELS, TRAFFIC_LABELS, reading

_ROOMY = 34
_WIDEST = 42
_HIDDEN = "?"
_HEADINGS = 2  # lines


class Readings(Panel):
    def draw(self, canvas: Canvas) -> None:
        canvas = canvas.part(0, 0, min(canvas.width, _WIDEST), canvas.height)
        estimates = self.shown.histories[0].average.estimates()
        predicted = self._predicted()
        is_roomy = canvas.width >= _ROOMY
        middle = canvas.width - (15 if is_roomy else 10)
        self._draw_headings(canvas, middle, has_theory=bool(predicted))
        in_real_units = self._in_real_units(estimates, is_roomy)
        for y, name in enumerate(FLOW, _HEADINGS):
            if not predicted:
                beside = in_real_units.get(name, "")
            elif self.hides("theory"):
                beside = _HIDDEN
            else:
                beside = reading(name, Estimate(predicted[name]), is_roomy)
            if self.hides(name):
                beside = _HIDDEN
            line = canvas.part(0, y, canvas.width, 1)
            self._draw_line(line, name, estimates[name], beside, middle)
        if speed := in_real_units.get("speed"):
            canvas.text(1, _HEADINGS - 1, speed, canvas.theme.base.muted)

    def _draw_headings(self, canvas: Canvas, middle: int, has_theory: bool) -> None:
        muted = canvas.theme.base.muted
        scene = self.shown.scene
        is_measured = self.shown.histories[0].average.is_measured
        canvas.text_right(canvas.width, 0, "measured" if is_measured else "settling", muted)
        if has_theory:
            length = f"L = {scene.parameters.length}"
            answer = scene.prediction or RING_FLOW.solve(scene.parameters)
            canvas.text_right(middle, 0, "predicted", muted)
            canvas.text_right(middle, 1, answer.scope.in_words, muted)
            canvas.text_right(canvas.width, 1, length, muted)

    def _draw_line(
        self, line: Canvas, name: str, estimate: Estimate, beside: str, middle: int
    ) -> None:
        """`beside` ends at the column `middle`, unless a long label pushes it on."""
        end = line.text(1, 0, OBSERVABLE_LABELS[name], line.theme.base.muted)
        if beside:
            end = line.text(max(end + 1, middle - line.measure(beside)), 0, beside)
        is_roomy = line.width >= _ROOMY
        with_error = reading(name, estimate, is_roomy)
        if line.theme.ascii:
            with_error = with_error.replace("±", "~")  # +/- has no room
        without_error = reading(name, Estimate(estimate.mean), is_roomy)
        measured = line.first_fit(with_error, without_error, width=line.width - end - 1)
        if self.hides("readings") or self.hides(name):
            measured = _HIDDEN
        emphasis = PLAIN if estimate.stderr is None else BOLD
        line.text_right(line.width, 0, measured, emphasis=emphasis)

    def _predicted(self) -> dict[str, Any]:
        """The theory's readings, if any. A bistable road gets those of the nearer branch."""
        history = self.shown.histories[0]
        density = history.average.density
        flow = RING_FLOW.answer_if_any(history.parameters)
        if flow and flow.holds_from_any_start:
            current = flow.current(density)
            travel_time = littles_law(history.parameters.length, density, current)
            return {"density": density, "current": current, "travel_time": travel_time}
        prediction = self.shown.scene.prediction
        if prediction is None:
            return {}
        branches = prediction.branches or [prediction]
        nearest = min(branches, key=lambda branch: abs((branch.density or 0) - density))
        return nearest.state()

    def _in_real_units(self, estimates: dict[str, Estimate], is_roomy: bool) -> dict[str, str]:
        """For Krauss cars: each reading as a traffic engineer would give it, and the speed."""
        parameters = self.shown.histories[0].parameters
        if not parameters.rules.has_real_units or self.hides("readings") or self.hides("current"):
            return {}
        speed = mean_speed(parameters.length, estimates["travel_time"])
        converted = traffic_units(estimates["density"], estimates["current"], speed)
        texts = []
        for unit, value in converted.items():
            amount = DASH if value.mean is None else f"{value.mean:.0f}"
            label = TRAFFIC_LABELS[unit]
            texts.append(f"{amount} {label}")
        per_km, per_hour, km_per_hour = texts
        if is_roomy:
            return {
                "density": per_km,
                "current": per_hour,
                "travel_time": "seconds",
                "speed": f"speed {km_per_hour}",
            }
        flow = per_hour.replace(" cars", "")
        return {"travel_time": "in s", "speed": f"{km_per_hour}, {flow}"}


class ReadingsStrip(Readings):
    """The same across a screen that has no side: in three lines, or the measured ones in one."""

    def draw(self, canvas: Canvas) -> None:
        muted = canvas.theme.base.muted
        average = self.shown.histories[0].average
        means = {name: estimate.mean for name, estimate in average.estimates().items()}
        measured = self._texts(means, "readings")
        if canvas.height < 3:
            x = 0
            for name, text in measured.items():
                x = canvas.text(x + 1, 0, OBSERVABLE_LABELS[name], muted)
                x = canvas.text(x + 1, 0, text)
            return

        predicted = self._predicted()
        prediction = self.shown.scene.prediction
        if prediction and not self.hides("theory"):
            canvas.text(1, 0, prediction.label, emphasis=BOLD)
        canvas.text(1, 1, "predicted" if predicted else "", muted)
        canvas.text(1, 2, "measured" if average.is_measured else "settling", muted)
        theory = self._texts(predicted, "theory") if predicted else {}
        end = 11
        for name in FLOW:
            end += len(OBSERVABLE_LABELS[name]) + 2
            canvas.text_right(end, 0, OBSERVABLE_LABELS[name], muted)
            canvas.text_right(end, 1, theory.get(name, ""))
            canvas.text_right(end, 2, measured[name])

    def _texts(self, values: dict[str, Any], part: str) -> dict[str, str]:
        texts = {name: reading(name, Estimate(values[name]), False) for name in FLOW}
        return texts | {name: _HIDDEN for name in FLOW if self.hides(part) or self.hides(name)}
