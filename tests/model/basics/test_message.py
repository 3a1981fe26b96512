import ast
import pickle
from pathlib import Path

import pytest

from dfc_model import InputError, Parameters
from dfc_model.basics.message import Message

ROOT = Path(__file__).parents[3]


def test_an_error_carries_the_names_of_its_arguments():
    with pytest.raises(InputError) as refusal:
        Parameters(alpha=0.3, alpha_plus=0.2)
    assert refusal.value.arguments == ("alpha", "alpha_plus")
    assert pickle.loads(pickle.dumps(refusal.value)).arguments == ("alpha", "alpha_plus")


def test_a_value_is_never_taken_for_an_argument():
    message = "so " + Message("`start` cannot be {}", "`beta` {x}") + " `nor this`"
    assert message.worded(str.upper) == "so START cannot be `beta` {x} `nor this`"


def test_a_message_within_another_keeps_its_arguments():
    inner = InputError(Message("`beta` is {:.1f}", 0.25))
    assert Message("at `{}`: {}", "length", inner).arguments == ("length", "beta")


def test_a_users_backticks_reach_the_command_line_unchanged(cli):
    assert "'`beta`'" in cli("measure --dynamics", "`beta`").err


def test_every_text_that_names_an_argument_is_a_message():
    """Any other would show its backticks on the command line, in place of a flag."""
    strays = []
    for path in ROOT.glob("dfc_*/**/*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text())))
        allowed = [node.value for node in nodes if isinstance(node, ast.Expr)]
        for node in nodes:
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message":
                allowed.append(node.args[0])
        for node in nodes:
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and node.value.count("`") > 1 and node not in allowed:
                strays.append(f"{path.name}, line {node.lineno}")
    assert strays == []
