import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dfc_tui.classroom.limits import LONGEST_NAME
from dfc_tui.classroom.names import Login, clean_name, draw_code, likeness


@pytest.mark.parametrize(
    ("user", "name", "code"),
    [
        ("light-Zoë-ascii", "Zoë", None),
        ("anna.light", "anna.light", None),
        ("ada-light-colorblind", "ada", None),
        ("student", "", None),
        ("7kq4m7kq4m", "", "7kq4m7kq4m"),
        ("ann_marie", "ann_marie", None),
        ("7KQ4M-dark", "", "7kq4m"),
        ("അർജുൻ", "അർജുൻ", None),
        ("שרה-light", "שרה", None),
        ("23456", "no. 23456", None),
        ("\u3164\u200b\ufe0f", "", None),
        ("x" + "\u0301" * 30, "x\u0301\u0301", None),
        ("@SUM(A1)\x1b[2J", "SUMA12J", None),
    ],
)
def test_a_user_name_gives_a_name_a_code_and_a_style(user, name, code):
    login = Login.of(user)
    assert (login.name, login.code) == (name, code)


@given(st.text(max_size=300))
def test_any_name_is_short_plain_text(text):
    name = clean_name(text)
    assert len(name) <= LONGEST_NAME
    assert name.isprintable()
    assert not set(name) & set("[]=+@<\\")
    assert not name or name[0].isalnum()


def test_only_a_name_of_which_nothing_is_left_is_asked_for_again():
    users = ("🦊", "🦊-light", "ada🦊", "light", "7kq4m-dark")
    assert [Login.of(user).cannot_be_shown for user in users] == [True, True, False, False, False]


def test_names_are_alike_without_their_punctuation_and_a_code_is_no_name():
    assert likeness("Ada L.") == likeness("adal")
    assert not Login.of(draw_code()).name


@pytest.mark.slow
def test_a_name_in_any_script_gets_in_and_one_that_cannot_be_shown_is_asked_for_again(room):
    with room.visit(user="അർജുൻ") as arjun, room.visit(user="🦊") as fox:
        arjun.wait_for(lambda: "അർജുൻ · code".encode() in arjun.output)
        fox.wait_for("That name cannot be shown")
        fox.send("Fox\r")
        fox.wait_for("Fox · code")


@pytest.mark.slow
def test_the_user_name_student_is_asked_for_a_name_and_a_code_is_always_whole(room):
    with room.visit(user="student", size=(40, 24)) as student:
        student.wait_for("Your name:")
        student.send("Maximiliana Featherstonehaugh\r ")
        student.wait_for(lambda: re.search(r"Maxim.*… ?\w+ · code \w{5}", student.text))


@pytest.mark.parametrize(
    ("typed", "name", "code"),
    [
        ("Ann Smith-Light", "Ann Smith-Light", None),
        ("O’Neil", "O'Neil", None),
        ("   ", "", None),
        ("student 5", "", None),
        (" 7KQ4M ", "", "7kq4m"),
        ("7kq4m 7kq4m", "", "7kq4m7kq4m"),
        ("7kqo", "", "7kqo"),
    ],
)
def test_a_typed_name_keeps_its_words_and_a_mistyped_code_is_no_name(typed, name, code):
    assert Login.typed(typed)[:3] == (name, code, ())


@pytest.mark.slow
def test_a_mistyped_code_gets_no_seat_and_a_seat_cannot_do_without_a_name(room):
    for code in ("7kq4m", "7kq4"):
        with room.visit(user=code) as refused:
            refused.wait_for("that code is not known")
    with room.visit(user="student") as student:
        student.wait_for("Your name:")
        student.send("\r  \r")
        student.wait_for("Your name, in letters")
        student.send("\rAda\r")
        student.wait_for("Ada · code")
