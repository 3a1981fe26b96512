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
