"""The page in the system's Chromium, in a real class."""

import base64
import io
import json
import re
import socket
import subprocess
from contextlib import ExitStack
from itertools import groupby

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.browser import LAPTOP, SIDEWAYS, UPRIGHT, WEB, Student, chromium
from tests.support.classroom import Classroom, Console, Lecture
from tests.support.commands import STARTED, require
from tests.support.docs import example
from tests.support.lessons import MOVES

pytestmark = pytest.mark.slow

LAYOUT = """() => {
  const shown = (css) => [...document.querySelectorAll(css)].filter((e) => e.offsetParent);
  const boxes = shown("button, input").map((e) => e.getBoundingClientRect());
  const fonts = shown("#seat *").map((e) => parseFloat(getComputedStyle(e).fontSize));
  const right = Math.max(document.documentElement.scrollWidth, ...boxes.map((box) => box.right));
  return {
    thumb: Math.min(...boxes.flatMap((box) => [box.width, box.height])),
    font: Math.min(...fonts),
    overflow: right - innerWidth,
    below: document.getElementById("open-more").getBoundingClientRect().bottom - innerHeight,
    has_keyboard: document.activeElement.tagName === "INPUT",
  };
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(autouse=True)
def _no_page_outlives_its_test(browser):
    yield
    for context in browser.contexts:
        context.close()


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    with Classroom(tmp_path_factory.mktemp("room"), WEB) as classroom:
        yield classroom


def touch(student, *moments):
    """Each moment has the place of each finger."""
    device = student.context.new_cdp_session(student.page)
    for number, fingers in enumerate([*moments, []]):
        kind = "touchMove" if number and fingers else "touchStart" if fingers else "touchEnd"
        points = [{"x": x, "y": y, "id": id} for id, (x, y) in enumerate(fingers)]
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        student.page.wait_for_timeout(30)


def place_in(student, css, across, down):
    box = student.page.locator(css).bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def value_of(name):
    return lambda frame: next((c["value"] for c in frame["controls"] if c["name"] == name), 0)


def assert_it_suits_a_phone(student):
    layout = student.page.evaluate(LAYOUT)
    assert layout["thumb"] >= 44
    assert layout["font"] >= 12
    assert max(layout["overflow"], layout["below"]) <= 0
    assert not layout["has_keyboard"]


@pytest.mark.parametrize("name", shipped_lessons())
def test_every_lesson_is_done_by_touch_alone(browser, room, name):
    """The phone is turned at each step."""
    lesson = shipped_lessons()[name]
    student = Student(browser, room, device_scale_factor=1).join(name)
    moves = list(MOVES[name])
    student.open_lesson(lesson)
    for number, step in enumerate(lesson.steps, 1):
        student.page.set_viewport_size(SIDEWAYS if number % 2 else UPRIGHT)
        student.sees(f"{lesson.title} {number}/")
        assert_it_suits_a_phone(student)
        student.do(step, moves)
        next_button = place_in(student, "[data-action=next_step]", 0.5, 0.5)
        student.press("Next")
    score = re.compile(r"complete. Your score is (\d+) of \1\.")
    student.sees(score)
    student.page.touchscreen.tap(*next_button)
    student.press("Pause")
    student.sees("paused")
    student.sees(score)
    assert student.button("Hand").get_attribute("aria-pressed") == "false"
    assert student.faults == []


def test_a_phone_a_laptop_and_a_terminal_sit_in_one_class(browser, tmp_path):
    with (
        Console(tmp_path, f"{WEB} --lesson benefit", password="k7fq-m2xe") as room,
        ExitStack() as stack,
    ):
        lecture = Lecture(room, stack)
        see = lecture.see
        teacher = lecture.teacher
        cy = lecture.join("cy")
        phone = Student(browser, room).join("車田 O’Neil-Light")
        laptop = Student(browser, room, LAPTOP).join("bob")
        assert "#" not in phone.page.url
        phone.sees(re.compile(r"車田 O'Neil-Light code \w{5}"))
        teacher.send("i")
        see(teacher, "3 here")

        phone.press("Hand", "More")
        laptop.press("More", "Close")
        see(teacher, "1 hand up")
        teacher.send("aType a q\r<img src=x> | <b>Yes | No\r")
        phone.press("<b>Yes")
        laptop.sees("<img src=x>")
        laptop.page.keyboard.press("2")
        see(cy, "Your teacher asks")
        cy.send("1")
        see(teacher, "3 of 3 have voted")
        lecture.teacher.send("\x1b[27u")
        see(teacher, "Connect with")
        lecture.choose("a", "pinning 6")
        phone.sees("β 0.20")  # the question's own road
        phone.type("Your answer", "0,16")
        see(teacher, "1 of 3 have voted")
        teacher.send("r")
        phone.sees("✓ You gave 0.16")
        teacher.send("\x1b[27up")
        phone.sees("The teacher is presenting")
        teacher.send("B")
        phone.sees("β 0.21")
        teacher.send("q")
        see(teacher, "Connect with")

        lecture.choose("s", "remove bob")
        teacher.send("y\r")
        laptop.sees("The teacher has closed this seat")
        teacher.send("qq")
        phone.sees("The class has ended")
        assert (phone.faults, laptop.faults) == ([], [])


def test_a_laptop_has_the_keys_and_tab_and_the_browser_its_shortcuts(browser, room):
    student = Student(browser, room, LAPTOP, color_scheme="light").join("laptop")
    page = student.page
    student.has("β", "0.30")
    page.keyboard.press("ArrowRight")
    student.has("β", "0.31")
    page.keyboard.type("\n0.4\n")
    student.has("β", "0.40")
    ctrl_r = "{key: 'r', ctrlKey: true, cancelable: true, bubbles: true}"
    assert page.evaluate(f"document.body.dispatchEvent(new KeyboardEvent('keydown', {ctrl_r}))")

    reached = set()
    for _ in range(40):
        page.keyboard.press("Tab")
        reached.add(page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.id"))
    assert {"Hand", "slider-beta", "raise β", "Feedback", "Pause", "open-more"} <= reached
    student.button("Feedback").focus()
    page.keyboard.press("Space")
    expect(student.button("Feedback")).to_have_attribute("aria-pressed", "false")

    assert student.frame["colors"]["isLight"]
    usual = student.frame["colors"]["rows"]
    student.press("More", "Colour-blind palette", "Help")
    student.sees("feedback off (the plain road)")
    student.waits_until(lambda frame: frame["colors"]["rows"] != usual)
    page.emulate_media(color_scheme="dark")
    student.waits_until(lambda frame: not frame["colors"]["isLight"])
    assert "predicted" in page.get_by_role("table", include_hidden=True).text_content()
    assert student.faults == []


def test_a_finger_steers_places_zooms_and_pans(browser, room):
    student = Student(browser, room).join("finger")
    student.has("β", "0.30")
    touch(student, [place_in(student, "#map", 0.3, 0.5)], [place_in(student, "#map", 0.9, 0.1)])
    student.waits_until(lambda frame: value_of("beta")(frame) > 0.8 < value_of("rho_star")(frame))
    touch(student, [place_in(student, "#diagram", 0.8, 0.97)])
    student.waits_until(lambda frame: 0.7 < value_of("bottleneck_at")(frame) < 0.85)

    touch(
        student,
        *([place_in(student, "#diagram", x, 0.4) for x in xs] for xs in [(0.5, 0.6), (0.3, 0.8)]),
    )
    student.waits_until(lambda frame: frame["diagram"]["count"] == 20)
    first = student.frame["diagram"]["first"]
    touch(student, *([place_in(student, "#diagram", x, 0.4)] for x in (0.9, 0.6, 0.3)))
    student.waits_until(lambda frame: frame["diagram"]["first"] > first + 10)

    student.page.locator("#slider-alpha_minus").fill("20")
    student.has("α−", "0.20")
    student.button("raise α−").scroll_into_view_if_needed()
    touch(student, *[[place_in(student, "[aria-label='raise α−']", 0.5, 0.5)]] * 25)
    student.waits_until(lambda frame: value_of("alpha_minus")(frame) >= 0.23)
    assert student.faults == []


def test_the_canvas_has_the_rows_that_were_sent_in_the_devices_own_pixels(browser, room):
    rows = []
    student = Student(browser, room, device_scale_factor=2.625)
    student.page.on("websocket", lambda socket: socket.on("framereceived", rows.append))
    student.join("pixels").sees(re.compile(r"t = [1-4]\d\d"))
    student.press("Pause")
    student.sees("paused")
    student.page.wait_for_timeout(500)
    parts = [frame["rows"] for frame in map(json.loads, rows) if "rows" in frame]
    # Rows are sent again when the page has found its size.
    sent = {
        time: row
        for part in parts
        for time, row in zip(part["times"], part["lanes"][0], strict=True)
    }.values()
    png = student.page.evaluate("document.getElementById('diagram').toDataURL()").partition(",")[2]
    pixels = np.array(Image.open(io.BytesIO(base64.b64decode(png))))
    assert pixels.shape[1] == round(
        2.625 * student.page.locator("#diagram").bounding_box()["width"]
    )

    is_kind = (pixels[:, :, None, :3] == student.frame["colors"]["rows"][:5]).all(axis=3)
    columns = np.flatnonzero(is_kind[10].any(axis=1) & (pixels[10, :, 3] == 255))
    width = np.argmax(np.diff(columns[::-1], append=-9) < -1) + 1  # the run that ends at the right
    kinds = is_kind.argmax(axis=2)[:, columns[-width:]]
    middles = ((np.arange(100) + 0.5) * width / 100).astype(int)
    shown = ["".join(map(str, line)) for line in kinds[:, middles] if line.any()]
    assert [row for row, _ in groupby(shown)][:20] == [r for r, _ in groupby(sent) if int(r)][:20]


def test_a_student_stays_at_their_step_whatever_becomes_of_tab_worker_or_server(browser, tmp_path):
    with Classroom(tmp_path, f"{WEB} --lesson ring --step 3 --record c.csv") as room:
        student = Student(browser, room).join("ada")
        student.type("value of ρ", "0.7")
        student.waits_until(lambda frame: 0.7 in [x for x, *_ in frame["map"]["points"]])
        student.type("value of ρ", "0.2")
        student.has("ρ", "0.20")
        student.frame.clear()
        student.page.reload()
        student.waits_until(lambda frame: 0.7 in [x for x, *_ in frame["map"]["points"]])

        (worker,) = room.children
        worker.kill()
        student.sees("Reconnecting")
        expect(student.page.locator("#hold")).to_be_hidden()
        student.has("ρ", "0.20")
        student.press("Back")
        student.sees("2/")

        other_tab = Student(browser, room, context=student.context)
        other_tab.press("Continue as ada?")
        other_tab.sees("2/")
        student.sees("resumed somewhere else")
        other_tab.page.close()
        student.press("Take my seat")
        student.sees("2/")
        room.process.kill()
        student.sees("Reconnecting")
        sockets = len(student.sockets)
        student.page.locator("#choices button").first.tap()
        student.sees("That was not sent")
        student.page.wait_for_timeout(1000)
        assert len(student.sockets) == sockets  # each that fails would make Firefox wait longer
    with Classroom(tmp_path, "--record c.csv --resume", resumes_with=WEB) as again:
        assert again.url == room.url
        expect(student.page.locator("#hold")).to_be_hidden()
        student.page.locator("#choices button").first.tap()
        student.press("Confirm")
        student.sees("You chose")
        expect(student.page.get_by_text("not sent")).to_be_hidden()
    assert (tmp_path / "c.csv").read_text().count(",join,") == 1


def test_the_next_student_at_a_browser_gets_a_seat_and_a_card_of_their_own(browser, room):
    ida = Student(browser, room).join("Ida")
    ida.open_lesson(shipped_lessons()["benefit"])
    ida.press("Both carry the same.", "Confirm")
    ida.sees("✓")
    ida.page.goto(f"{room.url}#{room.password}")  # as when its code is scanned again
    ida.press("Continue as Ida?", "More", "Change your name")
    ida.type("Your name:", "Kim")
    ida.sees("the work of Ida")
    ida.press("No")
    ida.sees("The work of Ida stays theirs")
    expect(ida.page.get_by_text("✓")).to_be_hidden()
    ida.page.close()

    al = Student(browser, room, context=ida.context)
    al.press("I am someone else")
    al.join("7kq4x").sees("that code is not known")
    al.join("Al").sees("Al code")
    code = al.page.locator("#code").text_content().removeprefix("code ")
    al.press("More", "Sign out")
    al.sees(f"Your code is {code}")
    al.press("Sign out now")
    al.page.reload()
    al.page.get_by_label("password").fill(room.password)
    al.join(code).sees("Al code")
    assert al.faults == []


def test_a_refused_password_is_never_tried_again(browser, room, monkeypatch):
    password = room.password
    monkeypatch.setattr(room, "password", "a-wrong-one")
    student = Student(browser, room, prepare=lambda page: page.clock.install()).join("ada")
    student.sees("not the password")
    student.page.clock.run_for(60_000)
    assert len(student.sockets) == 1
    student.page.get_by_label("password").fill(password)
    student.press("Join")
    student.sees("t = ")


def test_a_socket_that_never_opens_and_an_old_browser_are_told_what_to_try(browser, room):
    def without_sockets(page):
        page.clock.install()
        page.add_init_script("""WebSocket = class {
            static CONNECTING = 0;
            readyState = 0;
            constructor() { window.tried = true; }
            close() {}
        }""")

    student = Student(browser, room, prepare=without_sockets).join("ada")
    student.sees("Joining")
    student.page.wait_for_function("() => window.tried")
    student.page.clock.run_for(12_000)
    student.sees("Private Relay")
    old = Student(
        browser, room, prepare=lambda p: p.add_init_script("delete window.HTMLDialogElement")
    )
    old.sees("at least Safari 15.4")


NGINX = """daemon off; pid nginx.pid; error_log error.log; events {{}}
http {{
  access_log off;
  client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;
  uwsgi_temp_path .; scgi_temp_path .;
  server {{
    listen 127.0.0.1:{port} ssl; ssl_certificate cert.pem; ssl_certificate_key key.pem;
    {location}
  }}
}}"""


def make_a_certificate(folder):
    require("openssl")
    line = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=x -keyout key.pem -out cert.pem"
    subprocess.run(line.split(), cwd=folder, check=True, capture_output=True)


def test_https_is_served_directly_and_a_listed_class_asks_only_for_a_code(browser, tmp_path):
    make_a_certificate(tmp_path)
    (tmp_path / "list.csv").write_text("Name\nIda Bo\n")
    options = "--certificate cert.pem --key key.pem --students list.csv"
    with Classroom(tmp_path, f"{WEB} {options}") as room:
        assert room.url.startswith("https://127.0.0.1:")
        student = Student(browser, room, ignore_https_errors=True)
        student.sees("Your personal code")
        student.join((tmp_path / "list-codes.csv").read_text().split(",")[-1]).sees("Ida Bo")
    (export,) = tmp_path.glob("class-*.csv")
    assert "Ida Bo" in export.read_text()
    assert export.stat().st_mode & 0o077 == 0


def test_the_docs_recipe_for_https_under_a_sub_path_works_with_nginx(browser, tmp_path):
    require("nginx")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        web_port = probe.getsockname()[1]
    make_a_certificate(tmp_path)
    location = example("docs/teaching.md", "nginx").replace("8080", str(web_port))
    (tmp_path / "nginx.conf").write_text(NGINX.format(port=port, location=location))
    line = [
        "nginx",
        "-p",
        tmp_path,
        "-c",
        "nginx.conf",
        "-e",
        "error.log",
        "-g",
        "master_process off;",
    ]
    STARTED.append(subprocess.Popen(line))
    public = f"--public-url https://127.0.0.1:{port}/class --proxy 127.0.0.1"
    with Classroom(tmp_path, f"--web --web-port {web_port} {public}") as room:
        assert room.url == f"https://127.0.0.1:{port}/class/"
        student = Student(browser, room, ignore_https_errors=True).join("ada")
        student.sees("ada code")
        assert student.faults == []


SMALL_SCREENS = [(360, 560), (375, 553), (640, 290), (800, 304)]
GEOMETRY = """() => {
  const box = (element) => element.getBoundingClientRect();
  const card = box(document.getElementById("card"));
  const cells = [...document.querySelectorAll("#readings td, #readings th")];
  const shown = [...document.querySelectorAll("[data-key]")].filter((e) => e.offsetParent);
  return {
    unseen: [...document.querySelectorAll("#choices button")]
      .filter((choice) => box(choice).bottom > card.bottom + 6).length,
    is_told: !document.getElementById("below").hidden,
    crowded: cells.filter((cell) => cell.scrollWidth > cell.clientWidth).length,
    keys: shown.filter((e) => getComputedStyle(e, "::after").content !== "none").length,
  };
}"""


def test_a_question_has_its_room_on_small_screens_and_a_double_tap_answers_nothing(browser, room):
    student = Student(browser, room, device_scale_factor=1).join("small")
    student.open_lesson(shipped_lessons()["benefit"])
    for width, height in SMALL_SCREENS:
        student.page.set_viewport_size({"width": width, "height": height})
        student.page.wait_for_timeout(300)
        found = student.page.evaluate(GEOMETRY)
        assert found == {"unseen": 0, "is_told": False, "crowded": 0, "keys": 0}, width
        assert_it_suits_a_phone(student)
    student.page.set_viewport_size({"width": 320, "height": 300})
    student.sees("More below")
    student.page.set_viewport_size(UPRIGHT)
    student.press("Both carry the same.", "Both carry the same.")
    student.waits_until(lambda frame: frame["card"]["chosen"])
    assert not student.frame["card"]["verdict"]


def test_a_swipe_over_a_slider_scrolls_and_a_drag_sets_and_chooses_it(browser, room):
    student = Student(browser, room, viewport={"width": 360, "height": 560}).join("swipe")
    student.has("α−", "0.60")
    before = [control["value"] for control in student.frame["controls"]]
    x, y = place_in(student, "#slider-alpha_plus", 0.8, 0.5)
    touch(student, *([(x + step / 20, y - step)] for step in range(0, 60, 6)))
    student.page.wait_for_timeout(500)
    assert [control["value"] for control in student.frame["controls"]] == before
    assert student.page.evaluate(GEOMETRY)["crowded"] == 0
    student.page.locator("#slider-alpha_plus").scroll_into_view_if_needed()
    touch(student, *([place_in(student, "#slider-alpha_plus", x, 0.5)] for x in (0.2, 0.4, 0.6)))
    student.waits_until(lambda frame: value_of("alpha_plus")(frame) > 0.3)
    assert [c["name"] for c in student.frame["controls"] if c["isChosen"]] == ["alpha_plus"]


def test_a_restored_canvas_is_drawn_again(browser, room):
    student = Student(browser, room).join("canvas")
    student.has("β", "0.30")
    student.press("Pause")
    student.sees("paused")
    is_drawn_again = """(canvas) => {
      canvas.width += 0;
      const blank = canvas.toDataURL();
      canvas.dispatchEvent(new Event("contextrestored"));
      return canvas.toDataURL() !== blank;
    }"""
    assert student.page.locator("#map").evaluate(is_drawn_again)


def test_each_tab_keeps_its_own_student_and_signing_out_ends_them_all(browser, room):
    ann = Student(browser, room).join("Ann")
    ann.sees("Ann code")
    ben = Student(browser, room, context=ann.context)
    ben.press("I am someone else")
    ben.join("Ben").sees("Ben code")
    ann.page.reload()
    ann.sees("Ann code")
    later = Student(browser, room, context=ann.context)
    later.press("Continue as Ann?", "More", "Sign out", "Sign out now")
    ann.page.wait_for_timeout(500)
    ann.press("Take my seat")
    ann.sees("Your earlier seat is closed")


def test_what_is_half_typed_survives_a_pause_and_counts_for_no_other_card(browser, tmp_path):
    with (
        Console(tmp_path, f"{WEB} --lesson pinning --step 6", password="k7fq-m2xe") as room,
        ExitStack() as stack,
    ):
        lecture = Lecture(room, stack)
        student = Student(browser, room, LAPTOP).join("bob")
        keys = student.page.keyboard
        student.sees("6/")
        keys.type("0.1")
        expect(student.page.locator("#side input:visible")).to_have_count(1)
        lecture.teacher.send("i ")
        student.sees("paused the class")
        lecture.teacher.send(" ")
        expect(student.page.locator("#hold")).to_be_hidden()
        keys.type("6\n")
        student.sees("✓ You gave 0.16")

        keys.press("Escape")
        box = student.page.get_by_label("value of β", exact=True)
        box.click()
        keys.type("0.")
        lecture.teacher.send("aType a q\rWell?\r")
        student.sees("Well?")
        keys.type("2\n1")
        lecture.see(lecture.teacher, "1 of 1 have voted")
        student.waits_until(lambda frame: frame["card"]["chosen"])
        assert student.frame["card"]["chosen"] == 1
