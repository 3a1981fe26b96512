from dfc_model.measuring.run import measure
from dfc_model.parameters import Parameters
from dfc_model.theory.prediction import predict
from dfc_model.live.road import Road
