def test_two_parameters_draw_a_heat_map(cli):
    shown = cli("sweep --method predict --vary beta=0.1:0.9:6 --vary rho_star=0.1:0.9:6")
    assert "threshold ρ* against exit rate β" in shown.out
    assert "36 points" in shown.out
