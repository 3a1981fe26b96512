"""What the picture and its words mean, for the help of every screen."""

from dfc_tui.text.wording import TASEP_IN_FULL

# fmt: off
PICTURE = (
    ("model", f"The {TASEP_IN_FULL}: cars enter on the left at rate α−, or α+ once the density "
              "reaches ρ*. They hop to a free site, and leave at rate β."),
    ("diagram", "The road runs to the right, and time runs down to the road as it is now. "
                "Its signal shows the rate in force, and N against N*."),
    ("profile", "Below it: the measured density, and the mean field as a curve."),
    ("side", "The predicted phase, its map, and theory beside measurement."),
)
WORDS = (
    ("L, ρ, J", "The number of sites; the density, or share of sites with a car; the current, or "
                "cars that leave in one time unit."),
    ("N, N*, ×4", "The number of cars; that from which α+ holds; rows that last longer."),
    ("shock, ▲", "The end of a queue, where the density jumps, and its predicted site."),
    ("phase", "The state that a road settles in. LD: low density. HD: high density. MC: maximal "
              "current. CD: controlled density. CE: coexistence of free flow and a queue. "
              "A + or − names the rate in force, α+ or α−."),
    ("travel time", "How long a car is on the road. A dash until the road settles."),
    ("mean field", "A theory without randomness, which follows the road as it runs."),
    ("r, x, τ", "A bottleneck's hop rate and place; the delay of the control."),
    ("x₁, x₂", "The detector's start, which moves all of it, and its end."),
    ("p, V, K", "The chance of a hop; the top speed; how sharp the feedback is."),
    ("σ, a, b", "How much Krauss drivers dawdle, accelerate and brake."),
    ("start, end", "On the ring's curve: the densities of this road's two parts."),
)
# fmt: on
