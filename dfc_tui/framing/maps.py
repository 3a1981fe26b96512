"""The map of a frame: the predicted phases, or a ring's current against its density."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dfc_model import Parameters
from dfc_model.live.measured_state import measured_state
from dfc_model.model.parameters import ALPHA, SETTABLE, defaults_in
from dfc_model.model.parts import Part
from dfc_model.studies.rings.sketch import sketch_for, sketch_is_ready
from dfc_model.theory.phase_diagram import PHASE_DIAGRAM
from dfc_model.theory.phase_sketch import MapPlane, PhaseSketch
from dfc_model.theory.ring_flow import RING_FLOW
from dfc_tui.drawing.figures import Series
from dfc_tui.frame.parts import FlowMap, PhaseMap, RoadOnTheCurve
from dfc_tui.framing.sight import Sight

_PEAK_OF_HOPPING_CARS = 0.25
_USUAL_PEAK = 0.5  # of cars with a speed, while their curve is hidden


class MapMaker:
    """A new map may take several frames. It `is_pending` meanwhile, and the last one stays."""

    def __init__(self) -> None:
        self.is_pending = False
        self._names: NDArray[np.str_] | None = None

    def map_of(
        self, sight: Sight, size: tuple[int, int], deadline: float
    ) -> PhaseMap | FlowMap | None:
        """This road's map, or None if its detector or bottleneck takes it beyond any theory."""
        self.is_pending = False
        parameters = sight.parameters
        if parameters.ring is not None:
            return _of_a_ring(sight, parameters.ring)
        if PHASE_DIAGRAM.covers(parameters):
            return self._of_the_phases(sight, size, deadline)
        if _cars_have_phases(parameters):
            return None
        return self._of_the_drivers(sight)

    def _of_the_phases(self, sight: Sight, size: tuple[int, int], deadline: float) -> PhaseMap:
        parameters = sight.parameters
        plane = MapPlane.of(parameters, sight.has_control(ALPHA))
        if sight.shows_theory and min(size) > 0:
            sketch = _sketch(plane, *size)
            self.is_pending = not sketch.work(deadline)
            if not self.is_pending:
                self._names = _top_row_first(sketch)
        names = self._names if sight.shows_theory else None
        return PhaseMap(SETTABLE[plane.across].symbol, *plane.place_of(parameters), names)

    def _of_the_drivers(self, sight: Sight) -> FlowMap:
        """Flow against density for cars without a theory, with this road's place on the curve."""
        history = sight.history
        curve = None
        peak = _USUAL_PEAK
        self.is_pending = sight.shows_theory and not sketch_is_ready(history.parameters)
        if sight.shows_theory and not self.is_pending:
            sketch = sketch_for(history.parameters)
            curve = Series("", sketch.densities, sketch.currents)
            peak = float(sketch.currents.max())
        road = None
        if sight.shows_reading("current"):
            state = measured_state(history.average, history.parameters)
            road = RoadOnTheCurve(state.upstream, state.downstream, history.average.current)
            peak = max(peak, road.current)
        level = history.parameters.rho_star if sight.has_control("rho_star") else None
        return FlowMap(False, _in_hundredths(peak), curve, level, "ρ*", road=road)


def _of_a_ring(sight: Sight, density: float) -> FlowMap:
    curve = _ring_curve(sight.parameters.replace(ring=0)) if sight.shows_theory else None
    points = sorted(sight.simulation.ring_points.items()) if sight.shows_reading("current") else []
    currents = [current for _, current in points] + (curve.arrays()[1].tolist() if curve else [])
    peak = _in_hundredths(max([_PEAK_OF_HOPPING_CARS, *currents]))
    return FlowMap(True, peak, curve, density, "ρ", tuple(points))


@lru_cache(maxsize=16)
def _ring_curve(parameters: Parameters) -> Series | None:
    flow = RING_FLOW.answer_if_any(parameters)
    densities = np.linspace(0, 1, 101)
    return Series("", densities, [flow.current(x) for x in densities.tolist()]) if flow else None


def _in_hundredths(current: float) -> float:
    return max(math.floor(100 * current + 0.5), 5) / 100


def _cars_have_phases(parameters: Parameters) -> bool:
    bare = parameters.without_feedback().replace(**defaults_in(Part.BOTTLENECK))
    return PHASE_DIAGRAM.covers(bare)


@lru_cache(maxsize=32)
def _sketch(plane: MapPlane, columns: int, rows: int) -> PhaseSketch:
    """Seats in one process share it."""
    return plane.sketch(columns, rows)


@lru_cache(maxsize=32)
def _top_row_first(sketch: PhaseSketch) -> NDArray[np.str_]:
    """Always the same object, by which a viewer knows that it has these already."""
    return sketch.names[::-1]
