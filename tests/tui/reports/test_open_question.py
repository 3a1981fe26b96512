from dfc_tui.reports.open_question import answer


def test_the_answer_follows_from_the_roads():
    def road(length, beta, gain):
        found = {"raises_current": gain > 0, "beats_fixed": gain > 0.1, "gain": gain}
        return found | {"length": length, "beta": beta, "rho_star": beta / 10, "ring_peak": 0.1}

    first, second = answer([road(100, 0.5, 0.03), road(100, 1, 0.16), road(500, 1, 0)])
    assert "2 of 3 roads, by 3 to 16%: 2 of 2 at L = 100; 0 of 1 at L = 500. On 1 of" in first
    assert "0.50 to 1.00 times" in second
    assert "on 1 of them" in second
    assert "none of these" in answer([road(100, 1, 0)])[0]
