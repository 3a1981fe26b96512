"""What each release offered, recorded from that release. Additions pass; nothing else does."""

import json
from pathlib import Path
from typing import NamedTuple

import pytest

import dfc_model
from tests.support.surface import (
    arguments,
    default_plan,
    flags,
    key_paths,
    members,
    seeded_features,
    seeded_numbers,
)

SAMPLES = tuple(f"api-{name}.json" for name in ("0.1.0", "c45b326", "0.2.0", "0.3.0", "0.4.0"))
"""From the oldest release to the latest."""
STORED = Path(__file__).parent / "data" / "stored"
RELEASES = [json.loads((STORED / name).read_text()) for name in SAMPLES]


def released(part):
    """What any release had, once."""
    cases = {}
    for release in RELEASES:
        found = release.get(part, [])
        if isinstance(found, dict):
            found = found.items()
        for case in found:
            cases[json.dumps(case)] = case
    return list(cases.values())


def test_every_sample_is_used():
    assert {path.name for path in STORED.glob("api-*")} == set(SAMPLES)


class Argument(NamedTuple):
    name: str
    kind: str
    default: str


def assert_accepts(now, released):
    """Old arguments keep their kind, default and place, and new ones are optional."""
    now = [Argument(*argument) for argument in now]
    released = [Argument(*argument) for argument in released]
    assert [argument for argument in released if argument not in now] == []

    positional = [argument for argument in released if argument.kind == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional

    for argument in now:
        if argument not in released:
            assert argument.default != "required" or argument.kind.startswith("VAR")


@pytest.mark.parametrize(("name", "released"), released("names"))
def test_names_with_their_arguments_and_members(name, released):
    assert name in dfc_model.__all__
    thing = getattr(dfc_model, name)
    assert_accepts(arguments(thing), released["arguments"])
    for member, released_arguments in released["members"].items():
        assert_accepts(members(thing)[member], released_arguments)


@pytest.mark.slow
@pytest.mark.parametrize(("command", "released"), released("flags"))
def test_commands_and_flags(cli, command, released):
    assert set(released) <= set(flags(cli(f"{command} --help").out))


@pytest.mark.slow
@pytest.mark.parametrize(("line", "released"), released("outputs"))
def test_json_keys_and_csv_columns(cli, line, released):
    assert set(released["keys"]) <= key_paths(cli(line, "--format", "json").json)
    header = cli(line, "--format", "csv").out.partition("\n")[0]
    assert set(released["columns"]) <= set(header.split(","))


@pytest.mark.slow
@pytest.mark.parametrize(("model", "engine", "released"), released("numbers"))
def test_seeded_numbers(model, engine, released):
    assert seeded_numbers(model, engine) == pytest.approx(released, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(("line", "released"), RELEASES[-1]["outputs"].items())
def test_no_csv_column_has_moved(cli, line, released):
    header = cli(line, "--format", "csv").out.partition("\n")[0].split(",")
    assert header[: len(released["columns"])] == released["columns"]


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "dynamics", "feature", "engine", "numbers"), released("features"))
def test_seeded_features_rings_and_responses(kind, dynamics, feature, engine, numbers):
    found = seeded_features(kind, dynamics, feature, engine)
    assert found == pytest.approx(numbers, rel=1e-9, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(("keywords", "released"), released("plans"))
def test_default_starts_and_times(keywords, released):
    assert default_plan(keywords) == released
