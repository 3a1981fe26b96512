"""Which entry law a set of values describes."""

from typing import NamedTuple

from dfc_model.model.feedback_law import ConstantLaw, FeedbackLaw
from dfc_model.model.step_feedback import StepLaw
from dfc_model.model.table_feedback import TableLaw
from dfc_model.model.tanh_feedback import TanhLaw


class PhasePoint(NamedTuple):
    """The parameters that decide the phase. Unvalidated, so cheap to vary over a map."""

    alpha_minus: float
    alpha_plus: float
    beta: float
    rho_star: float
    sharpness: float | None
    entry_rates: tuple[float, ...] | None

    @classmethod
    def of(cls, parameters: object) -> "PhasePoint":
        return cls(*(getattr(parameters, name) for name in cls._fields))

    @property
    def law(self) -> FeedbackLaw:
        if self.entry_rates is not None:
            return TableLaw(self.rho_star, self.entry_rates)
        if self.alpha_minus == self.alpha_plus:
            return ConstantLaw(self.rho_star, self.alpha_minus)
        if self.sharpness is None:
            return StepLaw(self.rho_star, self.alpha_minus, self.alpha_plus)
        return TanhLaw(self.rho_star, self.alpha_minus, self.alpha_plus, self.sharpness)
