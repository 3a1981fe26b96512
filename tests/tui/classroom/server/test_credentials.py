import asyncssh
import pytest

from dfc_model import InputError
from dfc_tui.classroom.server.credentials import read_authorized_keys


@pytest.mark.parametrize(
    ("options", "is_let_in"),
    [
        ("", True),
        ('from="127.0.0.0/8,::1" ', True),
        ('from="127.0.0.*,!127.0.0.9" ', True),
        ("no-pty ", False),
        ('command="true" ', False),
        ('from="*,!*.example.org" ', False),
        ('from="127.0.0.1,cafe" ', False),
        ("ssh-ed25519 AAAA", False),
    ],
)
def test_a_line_that_cannot_be_read_or_enforced_is_named_and_lets_nobody_in(
    tmp_path, options, is_let_in
):
    sound, tried = (asyncssh.generate_private_key("ssh-ed25519") for _ in range(2))
    sound_line, tried_line = (key.export_public_key().decode() for key in (sound, tried))
    (tmp_path / "keys").write_text(f"# ours\n{sound_line}{options}{tried_line}")
    warnings = []
    keys = read_authorized_keys(tmp_path / "keys", warnings.append)
    found = [keys.validate(key.convert_to_public(), "", "127.0.0.1") for key in (sound, tried)]
    assert [options is not None for options in found] == [True, is_let_in]
    assert ["line 3" in warning for warning in warnings] == ([] if is_let_in else [True])


def test_a_file_without_a_usable_key_is_refused_with_the_first_reason(tmp_path):
    (tmp_path / "keys").write_text("a few words\n")
    with pytest.raises(InputError, match=r"no valid public key.*line 1"):
        read_authorized_keys(tmp_path / "keys", print)


@pytest.mark.slow
@pytest.mark.parametrize(
    "option", ['expiry-time="20200101"', 'from="a b",verify-required', "restrict"]
)
def test_a_key_with_an_option_that_is_not_enforced_is_refused(cli, tmp_path, option):
    key = asyncssh.generate_private_key("ssh-ed25519").export_public_key().decode()
    (tmp_path / "keys").write_text(f'# ours\nfrom="127.0.0.1" {key}{option} {key}')
    cli("serve --port 0 --host-key key --authorized-keys keys").assert_refused("line 3", "enforce")
