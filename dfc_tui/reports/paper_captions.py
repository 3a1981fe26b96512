"""What each figure of a reproduction shows."""

_TRAFFIC = (
    "For each kind of driver and each length: the open road's current against ρ*, from the search, "
    "with the uncontrolled road dashed, and the flow on a ring of the same length. Error bars are "
    "one standard error, and mostly smaller than their marks."
)
CAPTIONS = {
    "fig1": (
        "Fig. 1",
        "The mean-field density at L = 100 in colour, under the borders of the phases of an "
        "endless road: (a) without feedback, and (b) to (d) with three pairs of entry rates. "
        "LD and HD are low and high density, MC maximal current, CD controlled density and "
        "CE coexistence; − and + name the entry rate in force.",
    ),
    "fig2": (
        "Fig. 2",
        "Mean-field profiles: (a) flat at ρ* in CD, and (b) with a pinned shock in CE. The paper "
        "gives no parameters for this figure, so these are typical ones.",
    ),
    "fig3": (
        "Fig. 3",
        "What control does on an endless road, at ρ* = ½. (a1) is the paper's panel (a), and (a2) "
        "adds the current, where each pair of curves coincides. (b1) and (b2) are the two "
        "triangles of its panel (b).",
    ),
    "fig4": (
        "Fig. 4",
        "Simulated space-time diagrams at L = 100 and ρ* = ½, a row for each move. A car's colour "
        "tells the rate that it entered under, and whether it moved in the last time unit.",
    ),
    "fig5": (
        "Fig. 5",
        "Simulations at L = 100 and ρ* = ½: (a) the profiles of Fig. 4, and (b) the density "
        "against β, with the paper's own marks. Error bars are smaller than the marks.",
    ),
    "variants": (
        "Variants",
        "Smooth feedback and the parallel update beside the main model: (a) density, (b) current. "
        "The paper names no sharpness, so K = 10 is our own extension.",
    ),
    "nasch": ("Nagel–Schreckenberg cars", _TRAFFIC),
    "krauss": ("Krauss cars", _TRAFFIC),
}
