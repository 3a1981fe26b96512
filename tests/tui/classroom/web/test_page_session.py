"""The page in the system's Chromium, in a real class."""

import io
import re
import socket
import subprocess
from contextlib import ExitStack

import numpy as np
import psutil
import pytest
from PIL import Image

from dfc_tui.lessons.catalog import shipped_lessons
from tests.support.browser import LAPTOP, SIDEWAYS, UPRIGHT, WEB, Student, chromium
from tests.support.classroom import Classroom, Console, Lecture
from tests.support.commands import STARTED, require, wait_until
from tests.support.docs import example
from tests.support.lessons import MOVES

pytestmark = pytest.mark.slow

LAYOUT = """() => {
  const shown = (css) => [...document.querySelectorAll(css)].filter((e) => e.offsetParent);
  const boxes = shown("button, input, select").map((e) => e.getBoundingClientRect());
  const fonts = shown("#seat *").map((e) => parseFloat(getComputedStyle(e).fontSize));
  const right = Math.max(document.documentElement.scrollWidth, ...boxes.map((box) => box.right));
  return {
    thumb: Math.min(...boxes.flatMap((box) => [box.width, box.height])),
    font: Math.min(...fonts, document.getElementById("screen").dataset.fontSize),
    overflow: right - innerWidth,
    below: document.getElementById("open-more").getBoundingClientRect().bottom - innerHeight,
    has_keyboard: document.activeElement.tagName === "INPUT",
  };
}"""


@pytest.fixture
def browser():
    with chromium() as browser:
        yield browser


def assert_it_suits_a_phone(student):
    layout = student.page.evaluate(LAYOUT)
    assert layout["thumb"] >= 44
    assert layout["font"] >= 12
    assert max(layout["overflow"], layout["below"]) <= 0
    assert not layout["has_keyboard"]


@pytest.mark.parametrize("first", [0, 1, 2])
def test_every_lesson_is_done_by_touch_alone(browser, tmp_path, first):
    """The phone is turned at each step."""
    with Classroom(tmp_path, WEB) as room:
        student = Student(browser, room, device_scale_factor=1).join("ada")
        for name, lesson in list(shipped_lessons().items())[first::3]:
            moves = list(MOVES[name])
            student.open_lesson(lesson)
            for number, step in enumerate(lesson.steps, 1):
                student.page.set_viewport_size(SIDEWAYS if number % 2 else UPRIGHT)
                student.sees(f"{lesson.title} {number}/")
                assert_it_suits_a_phone(student)
                student.do(step, moves)
                student.press("Next")
            student.sees(re.compile(r"complete. Your score is (\d+) of \1\."))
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
        phone = Student(browser, room).join("車田 ada")
        laptop = Student(browser, room, LAPTOP).join("bob")
        assert "#" not in phone.page.url
        phone.pictures("車田 ada · code")
        laptop.pictures("with control")
        teacher.send("i")
        see(teacher, "3 here")

        phone.press("Hand")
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
        phone.pictures("β 0.20")  # the question's own road
        phone.type("Your answer", "0,16")
        see(teacher, "1 of 3 have voted")
        teacher.send("r")
        phone.sees("✓ You gave 0.16")
        teacher.send("\x1b[27up")
        phone.sees("The teacher is presenting")
        teacher.send("q")
        see(teacher, "Connect with")

        lecture.choose("s", "remove bob")
        laptop.sees("The teacher has closed this seat")
        teacher.send("qq")
        phone.sees("The class has ended")
        assert (phone.faults, laptop.faults) == ([], [])


def test_a_laptop_has_the_keys_and_the_mouse_and_the_browser_its_shortcuts(browser, tmp_path):
    with Classroom(tmp_path, WEB) as room:
        student = Student(browser, room, LAPTOP).join("ada")
        page = student.page
        student.pictures("β 0.30")
        page.keyboard.press("ArrowRight")
        student.pictures("β 0.31")
        page.keyboard.type("\n0.4\n")
        student.pictures("β 0.40")
        lines = student.picture.splitlines()
        line = next(number for number, text in enumerate(lines) if text.startswith("site"))
        box = page.locator("canvas").bounding_box()
        page.mouse.click(box["width"] / 4, (line + 0.5) * box["height"] / len(lines))
        student.pictures("◆")
        ctrl_r = "{key: 'r', ctrlKey: true, cancelable: true, bubbles: true}"
        assert page.evaluate(f"document.body.dispatchEvent(new KeyboardEvent('keydown', {ctrl_r}))")
        assert student.faults == []


def test_a_full_road_has_no_stripes(browser, tmp_path):
    with Classroom(tmp_path, f"{WEB} --beta 0 --start full --view density --speed 200") as room:
        student = Student(browser, room, device_scale_factor=2.625).join("ada")
        student.pictures("t = 1,")
        pixels = np.array(Image.open(io.BytesIO(student.page.locator("canvas").screenshot())))
    height, width, _ = pixels.shape
    patch = pixels[height // 8 : height // 2, width // 4 : 3 * width // 4]
    assert len(np.unique(patch.reshape(-1, patch.shape[2]), axis=0)) == 1


def test_a_reload_a_second_tab_and_a_resumed_server_keep_the_student_at_their_step(
    browser, tmp_path
):
    with Classroom(tmp_path, f"{WEB} --lesson benefit --record c.csv") as room:
        student = Student(browser, room).join("ada")
        student.press("Both carry the same.")
        student.press("Next")
        student.sees("2/5")
        student.page.reload()
        student.sees("2/5")
        other_tab = Student(browser, room, context=student.context)
        other_tab.sees("2/5")
        student.sees("resumed somewhere else")
        other_tab.page.close()
        wait_until(lambda: not room.children)
        student.press("Take my seat")
        student.sees("2/5")
        room.process.kill()
        student.sees("Reconnecting")
    with Classroom(tmp_path, "--record c.csv --resume", resumes_with=WEB) as again:
        assert again.url == room.url
        student.press("Back")
        student.sees("You chose the right answer")
    assert (tmp_path / "c.csv").read_text().count(",join,") == 1


def test_a_refused_password_is_never_tried_again_and_a_hidden_page_costs_nothing(browser, tmp_path):
    with Classroom(tmp_path, WEB) as room:
        password = room.password
        room.password = "a-wrong-one"
        student = Student(browser, room).join("ada")
        student.sees("not the password")
        student.page.wait_for_timeout(3000)
        assert len(student.sockets) == 1
        assert psutil.Process(room.process.pid).children() == []
        student.page.get_by_label("password").fill(password)
        student.press("Join")
        student.pictures("t = ")
        student.page.evaluate(
            "Object.defineProperty(document, 'hidden', {value: true});"
            "document.dispatchEvent(new Event('visibilitychange'))"
        )
        student.pictures("paused")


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
        student.pictures("ada · code")
        assert student.faults == []
