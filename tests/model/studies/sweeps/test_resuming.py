import pytest

from dfc_model import InputError, Interrupted
from tests.support.sweeps import small_sweep


@pytest.mark.parametrize("name", ["s.csv", "s.json"])
def test_resuming_does_only_what_is_missing(tmp_path, name, computed):
    def interrupt(done, _):
        if done >= 2:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        small_sweep(tmp_path / name, jobs=1, seed=None, progress=interrupt)
    kept = caught.value.partial
    assert 0 < len(kept.points) < 6
    assert not kept.complete
    small_sweep(tmp_path / f"whole-{name}", seed=kept.settings.seed)
    computed.clear()
    small_sweep(tmp_path / name, resume=True, seed=None)
    assert set(computed) == set(range(6)) - {row["point"] for row in kept.points}
    assert (tmp_path / name).read_text() == (tmp_path / f"whole-{name}").read_text()


@pytest.mark.parametrize(
    ("spoil", "options", "cause"),
    [
        (str, {}, "exists"),
        (str, {"resume": True, "time": 500}, "other settings"),
        (str, {"resume": True, "seed": 8}, "seed"),
        (lambda text: text.replace(",0.3,", ",0.35,"), {"resume": True}, "has changed"),
        (lambda text: text.replace("\n", ",note\n"), {"resume": True}, "column"),
        (lambda text: "a,b\n1,2\n", {"resume": True}, "not a sweep file"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_and_left_alone(tmp_path, spoil, options, cause):
    path = tmp_path / "s.csv"
    small_sweep(path)
    before = spoil(path.read_text())
    path.write_text(before)
    with pytest.raises(InputError, match=cause):
        small_sweep(path, **options)
    assert path.read_text() == before
