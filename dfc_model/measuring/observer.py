"""The hook by which a study sees more of a run than its averages."""

from typing import Protocol

from dfc_model.kernels.batch import Simulator


class Observer(Protocol):
    longest_stretch: float

    def watch(self, simulator: Simulator) -> Simulator:
        """What is to advance the next batch of replicas. It is called in a worker thread."""

    def begin(self) -> None:
        """The warm-up is over."""

    def collect(self) -> None:
        """Every batch has finished a stretch, and it counts."""
