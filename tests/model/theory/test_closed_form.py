import pytest

from dfc_model import meanfield, preset
from dfc_model.theory.closed_form import closed_form_profile


@pytest.mark.parametrize(("name", "length"), [("hd-plus", 100), ("mc-plus", 100), ("ce", 16)])
def test_the_papers_closed_form(name, length):
    solution = meanfield(preset(name).replace(length=length))
    formula = closed_form_profile(length, solution.profile[0], solution.current)
    assert formula == pytest.approx(solution.profile, abs=1e-6)
