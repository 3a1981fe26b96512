"""Krauss cars beside SUMO, in car updates per second: python -m tests.benchmarks.sumo"""

import random
import tempfile
import time
from functools import partial
from pathlib import Path

from dfc_model import Parameters, measure
from dfc_model.measuring.settings import DEFAULT_REPLICAS
from dfc_model.model.real_cars import SITE_METRES
from tests.benchmarks.engines import race

_NETWORK = """<net version="1.20">
<location netOffset="0,0" convBoundary="0,0,{far},0" origBoundary="0,0,{far},0" projParameter="!"/>
<edge id="road" from="a" to="b">
<lane id="road_0" index="0" speed="{top}" length="{end}" shape="0,0 {end},0"/></edge>
<edge id="out" from="b" to="c">
<lane id="out_0" index="0" speed="{top}" length="200" shape="{end},0 {far},0"/></edge>
<tlLogic id="b" type="static" programID="0" offset="0">
<phase duration="1000000" state="G"/></tlLogic>
<junction id="a" type="dead_end" x="0" y="0" incLanes="" intLanes=""/>
<junction id="b" type="traffic_light" x="{end}" y="0" incLanes="road_0" intLanes="">
<request index="0" response="0" foes="0"/></junction>
<junction id="c" type="dead_end" x="{far}" y="0" incLanes="out_0" intLanes=""/>
<connection from="road" to="out" fromLane="0" toLane="0" tl="b" linkIndex="0" dir="s" state="O"/>
</net>"""
_CARS = """<routes>
<vType id="car" accel="{p.accel}" decel="{p.decel}" emergencyDecel="{p.decel}" sigma="{p.sigma}"
 speedDev="0" jmStoplineGap="0"/>
<route id="through" edges="road out"/>
</routes>"""
_QUIET = "--time-to-teleport -1 --max-depart-delay 0 --no-step-log --no-warnings"


def sumo_speed(road, expected, updates=4e5):
    """Only SUMO's own step is timed, not the calls that steer its two ends."""
    import libsumo

    end = SITE_METRES * road.length
    dice = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        network = Path(folder, "road.net.xml")
        cars = Path(folder, "cars.rou.xml")
        network.write_text(_NETWORK.format(end=end, far=end + 200, top=SITE_METRES * road.vmax))
        cars.write_text(_CARS.format(p=road))
        libsumo.start(["sumo", "-n", str(network), "-r", str(cars), *_QUIET.split()])
    step = -5 * road.length
    steps = 0
    done = 0
    seconds = 0.0
    while done < updates:
        count = libsumo.vehicle.getIDCount()
        libsumo.trafficlight.setRedYellowGreenState("b", "G" if dice.random() < road.beta else "y")
        if dice.random() < (road.alpha_minus if count < road.n_star else road.alpha_plus):
            ends = {"departPos": "0", "departSpeed": "desired", "arrivalPos": "0"}
            libsumo.vehicle.add(str(step), "through", "car", **ends)
        began = time.perf_counter()
        libsumo.simulationStep()
        step += 1
        if step > 0:  # the warm-up is over
            seconds += time.perf_counter() - began
            steps += 1
            done += count
    libsumo.close()
    assert abs(done / steps / road.length - expected) < 0.02, "SUMO runs another road"
    return done / seconds


def our_speed(road, updates):
    """Through `measure` on one core, with the profile."""
    options = {"start": "linear", "jobs": 1, "warmup": 0, "seed": 1}
    duration = round(updates / road.rho_star / road.length / DEFAULT_REPLICAS)
    began = time.perf_counter()
    cars = measure(road, time=duration, **options).density.mean * road.length
    return cars * duration * DEFAULT_REPLICAS / (time.perf_counter() - began)


if __name__ == "__main__":
    print("| L | SUMO: million a second | × SUMO |\n|---|---|---|")
    for length in (100, 1000):
        road = Parameters(dynamics="krauss", length=length)
        density = measure(road, time=5000, seed=1).density.mean
        sumo, ours = race(
            partial(sumo_speed, road, density),
            partial(our_speed, road, 2e8),
        )
        row = f"{length:,} | {sumo / 1e6:.2f} | {ours / sumo:.0f}"
        print(f"| {row} |", flush=True)
