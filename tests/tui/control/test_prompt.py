from dfc_tui.control.prompt import Prompt


def test_a_paste_loses_its_control_characters_and_is_cut_to_length():
    prompt = Prompt("β =", accept=print, longest=6)
    prompt.edit("paste", "0.\x1b\n123456")
    prompt.edit("backspace", "")
    assert prompt.text == "0.123"
