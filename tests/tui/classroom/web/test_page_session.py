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
        next_button = place_in(student, "nav .main", 0.5, 0.5)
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
        student.sees("You chose")
    assert (tmp_path / "c.csv").read_text().count(",join,") == 1


def test_the_next_student_at_a_browser_gets_a_seat_and_a_card_of_their_own(browser, room):
    ida = Student(browser, room).join("Ida")
    ida.open_lesson(shipped_lessons()["benefit"])
    ida.press("Both carry the same.")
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


def test_the_docs_recipe_for_https_under_a_sub_path_works_with_nginx(browser, tmp_path):
    require("nginx")
    require("openssl")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        web_port = probe.getsockname()[1]
    certificate = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=x -keyout key.pem -out cert.pem"
    )
    subprocess.run(certificate.split(), cwd=tmp_path, check=True, capture_output=True)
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
