"""Predicted beside measured."""

import math
from typing import Any

from dfc_model import Estimate, Parameters
from dfc_model.model.traffic_units import mean_speed, traffic_units
from dfc_model.theory.prediction import FLOW, littles_law, ring_current
from dfc_tui.app.widgets.panel import Panel
from dfc_tui.drawing.canvas import BOLD, PLAIN, Canvas
from dfc_tui.text.wording import DASH, OBSERVABLE_LABELS, TRAFFIC_LABELS, short_number

_ROOMY, _WIDEST = 34, 42
_HIDDEN = "?"
_SHORT_LABELS = ("ρ", "J", "travel")


class Readings(Panel):
    def draw(self, canvas: Canvas) -> None:
        canvas = canvas.part(0, 0, min(canvas.width, _WIDEST), canvas.height)
        road, muted = self.shown.roads[0], canvas.theme.base.muted
        prediction, estimates = self._predicted(), road.average.estimates()
        is_roomy, is_settled = canvas.width >= _ROOMY, estimates["density"].stderr is not None
        middle = canvas.width - (15 if is_roomy else 10)
        canvas.text_right(middle, 0, "predicted" if prediction else "", muted)
        canvas.text_right(canvas.width, 0, "measured" if is_settled else "settling", muted)
        units = _in_traffic_units(road.parameters, estimates)
        if units and not prediction and not self.hides("readings"):
            speed = canvas.first_fit(f"speed {units[3][0]}", units[3][0], width=canvas.width - 10)
            canvas.text(1, 0, speed, muted)
        for y, name in enumerate(FLOW, 1):
            unit = "steps" if road.parameters.rules.discrete else "time"
            wordings = (f"travel {unit}", "travel") if y == 3 else (OBSERVABLE_LABELS[name],)
            if units:
                wordings = wordings[-1:] if is_roomy else (_SHORT_LABELS[y - 1],)
            end = canvas.text(1, y, canvas.first_fit(*wordings, width=middle - 7), muted)
            predicted = _worded(name, Estimate(prediction.get(name)), is_roomy)
            measured = _worded(name, estimates[name], is_roomy)
            if prediction:
                canvas.text_right(middle, y, _HIDDEN if self.hides("theory") else predicted)
            if units and not self.hides("readings"):
                converted = canvas.first_fit(*units[y - 1], width=middle - end - 1)
                canvas.text_right(middle, y, converted, muted)
            measured = _HIDDEN if self.hides("readings") else measured
            if canvas.theme.ascii:
                measured = measured.replace("±", "~")  # +/- has no room
            canvas.text_right(canvas.width, y, measured, None, BOLD if is_settled else PLAIN)

    def _predicted(self) -> dict[str, Any]:
        road, prediction = self.shown.roads[0], self.shown.scene.prediction
        if self.shown.scene.ring is not None:
            length, density = road.parameters.length, road.average.density
            is_known = not road.parameters.rules.has_real_units  # a Krauss jam may stay
            current = ring_current(road.parameters, density) if is_known else None
            values = density, current, littles_law(length, density, current or 0)
            return {} if current is None else dict(zip(FLOW, values, strict=True))
        if prediction is None:
            return {}
        states = prediction.branches or [prediction]  # of two, the one that the road is nearer to
        return min(states, key=lambda b: abs((b.density or 0) - road.average.density)).state()


def _in_traffic_units(road: Parameters, estimates: dict[str, Estimate]) -> list[tuple[str, ...]]:
    """For each line, and then for the speed, wordings from long to short."""
    if not road.rules.has_real_units:
        return []
    speed = mean_speed(road.length, estimates["travel_time"])
    units = traffic_units(estimates["density"], estimates["current"], speed)
    texts = [(f"{value.mean or 0:.0f}", TRAFFIC_LABELS[name]) for name, value in units.items()]
    *flow, speeds = (
        (f"{n} {unit}", f"{n} {unit}".replace(" cars", ""), n + unit.removeprefix("cars"))
        for n, unit in texts
    )
    return [*flow, ("seconds", "in s"), speeds]


def _worded(name: str, estimate: Estimate, is_roomy: bool) -> str:
    """A reading as text. Its error is rounded up, so that it never shows as 0."""
    mean, error = estimate
    if mean is None:
        return DASH
    if name == "travel_time":
        values = [short_number(round(mean) if mean >= 100 else mean)]
        values += [short_number(math.ceil(error))] if error else []
    else:
        values = [f"{mean:.3f}", *([f"{math.ceil(error * 1000) / 1000:.3f}"] if error else [])]
    return " ± ".join(values) if is_roomy else "±".join(v.removeprefix("0") or "0" for v in values)
