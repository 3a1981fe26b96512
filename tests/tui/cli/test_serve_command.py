import asyncssh
import pytest

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("option", "content", "words"),
    [
        ("--password-file", "\n", "8 characters"),
        ("--authorized-keys", "nonsense", "no valid public key"),
        ("--record", "an earlier class", "never written over"),
        ("--host-key", "nonsense", "not a private key"),
    ],
)
def test_bad_credentials_are_refused(cli, tmp_path, option, content, words):
    (tmp_path / "file").write_text(content)
    cli(f"serve --port 0 --host-key key {option} file").assert_refused(option, words)
    assert (tmp_path / "file").read_text() == content


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--web-port 0", "--web"),
        ("--web --public-url example.org", "--public-url"),
        ("--web --proxy example.org", "--proxy"),
        ("--web --authorized-keys keys", "--password-file"),
        ("--name-column Who", "--students"),
    ],
)
def test_a_page_or_a_list_that_makes_no_sense_is_refused(cli, tmp_path, line, words):
    key = asyncssh.generate_private_key("ssh-ed25519")
    (tmp_path / "keys").write_bytes(key.export_public_key())
    cli(f"serve --port 0 --host-key key {line}").assert_refused(words)


@pytest.mark.parametrize("line", ["--host 0.0.0.0", "--public-url http://example.org/"])
def test_plain_http_beyond_this_machine_is_refused_before_anything_listens(cli, monkeypatch, line):
    async def hold_class(*_):
        return 0

    monkeypatch.setenv("XDG_CONFIG_HOME", ".")
    monkeypatch.setattr("dfc_tui.classroom.hosting.hold_class", hold_class)
    cli(f"serve --web {line}").assert_refused("--certificate", "--public-url", "--plain-http")
    assert cli(f"serve --web {line} --plain-http").status == 0
    assert cli("serve --web --host 0.0.0.0 --public-url https://example.org/").status == 0
    cli("serve --web --certificate c.pem --key k.pem").assert_refused("--certificate")
