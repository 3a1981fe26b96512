import pytest
from hypothesis import given, settings

from dfc_model import Parameters, exact, measure
from tests.support.live import averages, unlike
from tests.support.reference import disagreements, entries, estimates_of, known_of, roads

both_engines = pytest.mark.parametrize("engine", ["numpy", "numba"])


def run(parameters, engine, **options):
    time = {"numpy": 8100, "numba": 135_000}[engine]
    warmup = 2000 if parameters.length > 10 else 300
    return measure(
        parameters, **{"engine": engine, "time": time, "warmup": warmup, "seed": 1} | options
    )


@pytest.mark.slow
@both_engines
@pytest.mark.parametrize(("parameters", "entry"), entries("exact", "matrix_product", "simulated"))
def test_reference_values(parameters, entry, engine):
    assert disagreements(known_of(estimates_of(run(parameters, engine)), entry), entry) == []


@both_engines
@pytest.mark.parametrize(("parameters", "entry"), [entries("exact")[1], entries("simulated")[1]])
def test_a_threshold_that_is_one_car_off_fails(parameters, entry, engine):
    wrong = parameters.replace(rho_star=parameters.rho_star + 1 / parameters.length)
    assert "density" in disagreements(estimates_of(run(wrong, engine)), entry)


@pytest.mark.slow
@both_engines
@pytest.mark.parametrize(
    "changes",
    [
        {"dynamics": "parallel", "hop_prob": 1},
        {"dynamics": "parallel", "sharpness": 6},
        {"dynamics": "nasch", "vmax": 1},
        {"dynamics": "nasch", "vmax": 1, "sharpness": 6},
        {"rho_star": 0},
        {"rho_star": 1, "alpha_minus": 100, "beta": 100},
    ],
)
def test_other_models_match_their_master_equation(changes, engine):
    parameters = Parameters(length=6, **changes)
    found = estimates_of(run(parameters, engine, time=8000))
    assert disagreements(found, estimates_of(exact(parameters))) == []


@pytest.mark.slow
@both_engines
def test_a_long_road_is_cut_into_chunks_without_a_trace(engine):
    parameters = Parameters(length=300, alpha_minus=0.3, beta=0.6, rho_star=1)
    found = estimates_of(run(parameters, engine, time=8000, replicas=48))
    assert disagreements(found, estimates_of(exact(parameters))) == []


@pytest.mark.slow
def test_fast_cars_agree_with_the_live_road():
    parameters = Parameters(dynamics="nasch", length=20, rho_star=0.3, beta=0.5, vmax=3)
    live = averages(parameters, start="empty")
    for engine in ("numpy", "numba"):
        assert unlike(run(parameters, engine, time=2700), live) == [], engine


@pytest.mark.slow
@both_engines
@pytest.mark.parametrize("dynamics", ["continuous", "parallel", "nasch", "krauss"])
def test_rates_of_zero_let_nothing_through(dynamics, engine):
    road = Parameters(length=30, dynamics=dynamics)
    closed = run(road.replace(beta=0, alpha_plus=0), engine, time=500, start="empty")
    assert (closed.density.mean, closed.current.mean) == (pytest.approx(0.5), 0)
    assert closed.travel_time.mean is None
    drained = run(road.replace(alpha_minus=0, alpha_plus=0), engine, time=500, start="full")
    assert drained.density.mean == 0


@pytest.mark.slow
@both_engines
@settings(max_examples=40)
@given(roads())
def test_any_road_gives_physical_numbers(engine, parameters):
    result = run(parameters, engine, time=40, warmup=0, replicas=3, start="step")
    assert 0 <= result.density.mean <= 1 + 1e-12
    assert result.density.mean == pytest.approx(result.profile.mean.mean(), abs=1e-9)
    assert 0 <= result.current.mean <= 100 * parameters.beta
