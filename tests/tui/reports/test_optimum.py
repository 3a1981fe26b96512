def test_the_table_keeps_each_heading_and_label_on_one_line(cli):
    lines = cli("optimize -L 30 --time 2000 --seed 1").out.splitlines()
    rule = next(number for number, line in enumerate(lines) if line.startswith("───"))
    assert all(words in lines[rule - 1] for words in ("current", "density", "travel time"))
    settings = [line[:6] for line in lines[rule + 1 : rule + 4]]
    assert [words[:4] for words in settings] == ["ρ* =", "no c", "fixe"]
    assert len(lines) <= 23


def test_the_verdict_is_printed_when_it_is_saved_and_when_it_is_opened(cli):
    assert "Control keeps the current" in cli("optimize --no-simulate -o best.json").err
    assert "Control keeps the current" in cli("plot best.json --quantity current").out
