import pickle

from dfc_model import Parameters, fluctuations, measure


def test_watching_changes_no_number_and_nor_do_threads():
    options = {"seed": 8, "time": 2000, "warmup": 500, "replicas": 40}
    one, two = (fluctuations(Parameters(length=20), jobs=jobs, **options) for jobs in (1, 2))
    assert one.to_dict() == two.to_dict() == pickle.loads(pickle.dumps(one)).to_dict()
    assert one.measurement.to_dict() == measure(Parameters(length=20), **options).to_dict()
