// The words and numbers around the plots: the state of the road, its readings, and the legend.

import { byId, fill, make, say } from "./dom.js";

const PATH = 6; // the indices of these among the colours of the rows
const FIRST_DENSITY = 7;

/** @param {import("./frame.js").Frame} frame */
export function showReadings({ summary, readings }) {
  say("phase", summary.label);
  byId("phase").style.background = summary.color;
  say("heading", summary.heading);

  /**
   * @param {string} heading
   * @param {"beside" | "measured"} part
   */
  function row(heading, part) {
    const head = make("th", heading);
    head.scope = "row";
    return make("tr", head, ...readings.lines.map((line) => make("td", line[part] || "\u00a0")));
  }
  fill("readings", readings, () => {
    const beside = row(readings.beside, "beside");
    beside.title = readings.scope;
    const labels = make("tr", make("th"), ...readings.lines.map(({ label }) => make("th", label)));
    return [labels, beside, row(readings.heading, "measured")];
  });
}

/** @param {import("./frame.js").Frame} frame */
export function showLegend({ legend, colors }) {
  const swatch = (/** @type {number} */ index) => {
    const element = make("i");
    element.style.background = `rgb(${colors.rows[index]})`;
    return element;
  };
  const pair = (/** @type {number} */ moving) => [
    swatch(moving),
    " moving ",
    swatch(moving + 2),
    " standing",
  ];
  fill("legend", [legend, colors], () => {
    if (!legend) return ["\u00a0"];
    if (!legend.roads)
      return legend.hasRegimes ? ["entered at α− ", ...pair(1), "   α+ ", ...pair(2)] : pair(1);
    const ramp = [0, ...colors.rows.slice(FIRST_DENSITY).map((_, index) => FIRST_DENSITY + index)];
    const subject = legend.roads > 1 ? `mean of ${legend.roads} roads` : "one road";
    const path = legend.hasPath ? ["   ", swatch(PATH), " shock"] : [];
    return [`${subject}: density 0 `, ...ramp.map(swatch), " 1", ...path];
  });
}
