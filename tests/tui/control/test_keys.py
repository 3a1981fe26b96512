from dfc_tui.control.keys import BY_KEY, COMMANDS


def test_no_key_and_no_id_belongs_to_two_commands():
    keys = [key for command in COMMANDS for key in command.keys.split(",")]
    assert len(keys) == len(BY_KEY)
    assert len({command.id for command in COMMANDS}) == len(COMMANDS)
