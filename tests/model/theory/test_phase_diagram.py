import pytest

from dfc_model import Interrupted, Parameters, phases
from tests.support.library import stop_half_way


def test_a_phase_diagram_that_is_stopped_keeps_its_first_rows():
    with pytest.raises(Interrupted) as caught:
        phases(Parameters(), resolution=10, progress=stop_half_way)
    assert caught.value.partial.phase.shape == (6, 10)


def test_phase_diagrams_hold_the_papers_regions():
    regions = set(phases(Parameters(), resolution=20).phase.flat)
    assert regions == {"LD+", "CD", "CE", "MC-", "HD-", "HD+"}
    plain = phases(Parameters(), plane="plain", resolution=10)
    assert (plain.phase[8, 1], plain.phase[1, 8], plain.phase[8, 8]) == ("LD", "HD", "MC")


def test_a_phase_diagram_reports_its_progress_by_rows():
    reports = []
    phases(Parameters(), resolution=3, progress=lambda *report: reports.append(report))
    assert reports == [(3, 9), (6, 9), (9, 9)]
