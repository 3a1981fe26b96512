"""A real Dask scheduler and two workers, each a process on loopback."""

import json
import logging
import signal
import socket
import subprocess
import sys

import pytest

import dfc_model as dfc
from dfc_model import DfcError, InputError, Parameters, sweep
from tests.support.commands import finish, start, wait_until
from tests.support.library import ROAD


@pytest.fixture
def cluster(tmp_path):
    processes = []

    def launch(*arguments):
        options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *map(str, arguments), *options]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    try:
        contact = tmp_path / "scheduler.json"
        launch("scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        for _ in range(2):
            launch("worker", address, "--no-nanny", "--nthreads", 1)
        scheduler, *workers = processes
        yield address, workers, scheduler
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_through_an_interrupt_a_lost_worker_and_a_lost_scheduler(cluster):
    from distributed import Client

    address, workers, scheduler = cluster
    line = f"sweep --vary beta=0.1:0.9:9 --time 1e9 --scheduler {address}"
    road = Parameters(length=20)
    grid = {"beta": [n / 10 for n in range(1, 13)]}
    options = {"time": 1500, "warmup": 100, "seed": 3}

    def begin(client, busy):
        process = start(line)
        wait_until(lambda: len(client.call_stack()) == busy)
        return process

    def lose_a_worker(done, _):
        if done == 3:
            workers[0].kill()

    with Client(address, set_as_default=False) as client:
        process = begin(client, busy=2)
        process.send_signal(signal.SIGINT)
        assert finish(process).status == 130
        for worker in client.nthreads():  # the interrupt has freed each of them
            assert client.submit(abs, -1, workers=[worker], pure=False).result(timeout=30) == 1

        remote = sweep(road, grid, scheduler=address, progress=lose_a_worker, **options)
        assert workers[0].poll() is not None
        assert remote.points == sweep(road, grid, **options).points

        process = begin(client, busy=1)
    scheduler.kill()
    shown = finish(process)
    assert shown.status == 1
    assert shown.err.count("\n") == 1
    assert "scheduler was lost" in shown.err


@pytest.mark.slow
@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(listens):
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listens:
            mute.listen()
        with pytest.raises(InputError, match="no Dask `scheduler` answered"):
            sweep(Parameters(), {"beta": [0.3]}, scheduler=f"127.0.0.1:{mute.getsockname()[1]}")


def test_a_scheduler_that_speaks_another_version_is_not_called_silent(monkeypatch):
    def refuse(*_, **__):
        raise TypeError("identity() got an unexpected keyword argument")

    monkeypatch.setattr("distributed.Client.start", refuse)
    with pytest.raises(InputError, match="same version of Dask"):
        sweep(Parameters(), {"beta": [0.3]}, scheduler="127.0.0.1:1")


def test_the_callers_logging_is_left_as_it_was():
    logging.getLogger("distributed").setLevel(logging.DEBUG)
    with pytest.raises(dfc.InputError):
        dfc.sweep(ROAD, {"beta": [0.3]}, scheduler="no port")
    assert logging.getLogger("distributed").level == logging.DEBUG


@pytest.mark.slow
def test_every_method_runs_on_a_cluster_and_its_faults_are_named(cluster, monkeypatch):
    from distributed import Client

    address, _, _ = cluster
    road = Parameters(length=8)
    grid = {"beta": [0.2, 0.6]}
    run = {"time": 3000, "warmup": 100, "seed": 3}
    for method, options in {"exact": {}, "fluctuations": run}.items():
        here = sweep(road, grid, method=method, profiles=True, **options)
        assert sweep(road, grid, method=method, profiles=True, scheduler=address, **options) == here

    failing = (
        "import dfc_model.studies.sweeps.methods as methods\n"
        "methods.exact = lambda road: open('/no/such/file')"
    )
    with Client(address, set_as_default=False) as client:
        client.run(exec, failing, {})
        with pytest.raises(DfcError, match=r"a point failed.*No such file"):
            sweep(road, grid, method="exact", scheduler=address)
        client.run(exec, "import dfc_model; dfc_model.__version__ = '0.0.1'", {})
        with pytest.raises(InputError, match=r"0\.0\.1"):
            sweep(road, grid, method="exact", scheduler=address)


def test_an_address_that_needs_certificates_says_so():
    with pytest.raises(InputError, match="certificates"):
        sweep(Parameters(), {"beta": [0.3]}, scheduler="tls://127.0.0.1:1")
