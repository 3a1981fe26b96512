// The curves: the density along the road, N against time, and the map.

import { Plot, Sheet, ticks, timeLabel } from "./axes.js";
import { byId } from "./dom.js";

/** @typedef {import("./frame.js").Frame} Frame */

const HIDDEN = "hidden for now";
const THEORY = 1; // among the colours of lines
const EXACT = 2;

/**
 * @param {number} first
 * @param {number} last
 * @param {number} count
 */
function evenly(first, last, count) {
  return Array.from(
    { length: count },
    (_, n) => first + ((last - first) * n) / Math.max(count - 1, 1),
  );
}

/** @param {Frame} frame */
export function drawProfile({ profile, colors }) {
  const sheet = new Sheet("profile", colors);
  const boxes = sheet.panes(profile.lanes.length, 2, 1.3 * sheet.em);
  for (const [lane, { measured, meanField, exact }] of profile.lanes.entries()) {
    const plot = new Plot(sheet, boxes[lane], [0, 1], [0, 1]);
    /**
     * Each value stands at the middle of its sites, and the outer two reach to the edges.
     * @param {number[]} values
     * @param {string} color
     */
    const draw = (values, color, style = {}) => {
      const middles = values.map((_, n) => (n + 0.5) / values.length);
      const padded = [values[0], ...values, values[values.length - 1]];
      plot.curve(
        [0, ...middles, 1],
        padded.map((value) => value / 1000),
        color,
        style,
      );
    };
    if (measured) draw(measured, colors.area, { isFilled: true });
    else plot.note(HIDDEN);
    if (meanField) draw(meanField, colors.lines[THEORY]);
    if (exact) draw(exact, colors.lines[EXACT]);
    if (lane > 0) continue;
    if (profile.threshold !== null) plot.level(profile.threshold, "ρ*");
    for (const density of [0, 1, 0.5]) plot.onTheScale(density);
  }

  const { meanField, exact } = profile.lanes[0];
  const legend = [
    ["density:", colors.muted],
    ["measured", colors.lines[0]],
    ...(meanField
      ? [[profile.fails ? "mean field fails" : "mean field", colors.lines[THEORY]]]
      : []),
    ...(exact ? [["exact", colors.lines[EXACT]]] : []),
  ];
  let x = 0;
  for (const [text, color] of legend) {
    sheet.label(text, x, sheet.height - 0.6 * sheet.em, 0, color);
    x += sheet.pen.measureText(text).width + 0.6 * sheet.em;
  }
}

/** @param {Frame} frame */
export function drawTrace({ trace, colors, diagram }) {
  // The period of a swing is read from this plot, which then needs the room.
  byId("picture").classList.toggle("swinging", trace.isSwinging);
  const sheet = new Sheet("trace", colors);
  if (diagram.isRing) return; // Its N never changes.
  const values = [
    ...trace.curves.flatMap(({ y }) => y),
    ...(trace.threshold === null ? [] : [trace.threshold]),
  ];
  const low = 5 * Math.floor(Math.min(...values) / 5);
  const high = Math.max(5 * Math.ceil(Math.max(...values) / 5), low + 5);
  const left = (high >= 100 ? 2.1 : 1.6) * sheet.em;
  const box = {
    left,
    top: 2,
    width: sheet.width - left,
    height: sheet.height - 2 - 1.3 * sheet.em,
  };
  const plot = new Plot(sheet, box, [trace.begin, trace.end], [low, high]);
  if (trace.curves.length === 0) return plot.note(HIDDEN);

  sheet.label("t", 0, sheet.height - 0.55 * sheet.em, 0);
  for (const time of ticks(plot.across, box.width / (2.6 * sheet.em))) {
    if (trace.isSwinging) plot.curve([time, time], [low, high], colors.faint, { width: 1 });
    plot.onTheAxis(time, timeLabel(time));
  }
  if (trace.threshold !== null) plot.level(trace.threshold, "N*");
  plot.onTheScale(low);
  plot.onTheScale(high);
  for (const { x0, x1, y, color, isDashed } of trace.curves) {
    plot.curve(evenly(x0, x1, y.length), y, colors.lines[color], { isDashed });
  }
  let x = box.left + 3;
  for (const { label, color } of [...trace.curves].reverse()) {
    sheet.label(label, x, box.top + 0.6 * sheet.em, 0, colors.lines[color]);
    x += sheet.pen.measureText(label).width + 0.6 * sheet.em;
  }
}

/** @type {import("./axes.js").Box} Where the map's plane was last drawn. */
export let mapBox = { left: 0, top: 0, width: 1, height: 1 };

/** @param {Frame} frame */
export function drawMap({ map, regions, colors }) {
  const sheet = new Sheet("map", colors);
  if (!map) return;
  const left = (map.kind === "flow" ? 1.9 : 1.1) * sheet.em;
  const width = sheet.width - left;
  mapBox = {
    left,
    top: 2,
    width,
    height: Math.min(sheet.height - 2 - 1.3 * sheet.em, 1.25 * width),
  };
  if (map.kind === "flow")
    return drawFlow(new Plot(sheet, mapBox, [0, 1], [0, 1.12 * map.peak]), map);

  const plot = new Plot(sheet, mapBox, [0, 1], [0, 1]);
  const [x, y] = [plot.x(Math.min(map.x, 1)), plot.y(Math.min(map.y, 1))];
  if (regions) drawRegions(plot, regions, x, y);
  for (const end of [0, 1]) {
    plot.onTheScale(end);
    plot.onTheAxis(end);
  }
  plot.onTheScale(0.5, "β", colors.text);
  plot.onTheAxis(0.5, map.across, colors.text);
  drawDot(sheet, x, y, "#fff", "#000");
}

/**
 * The label of the phase that the marker at `x` and `y` is in moves out of its way.
 * @param {Plot} plot
 * @param {import("./frame.js").Regions} regions
 * @param {number} x
 * @param {number} y
 */
function drawRegions({ sheet, box }, { rows, colors, labels }, x, y) {
  // On whole pixels of the device, so that no seam shows.
  const edge = (
    /** @type {number} */ start,
    /** @type {number} */ length,
    /** @type {number} */ cells,
  ) => Math.round((start + (length * cells) / rows.length) * devicePixelRatio) / devicePixelRatio;
  for (const [row, runs] of rows.entries()) {
    const [top, bottom] = [row, row + 1].map((cells) => edge(box.top, box.height, cells));
    let column = 0;
    for (const [phase, cells] of runs) {
      const [left, right] = [column, column + cells].map((n) => edge(box.left, box.width, n));
      sheet.pen.fillStyle = colors[phase];
      sheet.pen.fillRect(left, top, right - left, bottom - top);
      column += cells;
    }
  }
  for (const [text, across, up] of labels) {
    const half = sheet.pen.measureText(text).width / 2;
    const middle = Math.min(
      Math.max(box.left + across * box.width, box.left + half),
      box.left + box.width - half,
    );
    let level = box.top + (1 - up) * box.height;
    if (Math.abs(middle - x) < half + 4 && Math.abs(level - y) < sheet.em)
      level = y + (level < y ? -1 : 1) * sheet.em;
    sheet.label(text, middle, Math.min(level, box.top + box.height - sheet.em / 2), 0.5, "#000");
  }
}

/**
 * @param {Plot} plot
 * @param {import("./frame.js").FlowMap} map
 */
function drawFlow(plot, { curve, points, peak, level, symbol }) {
  const { sheet } = plot;
  const { colors } = sheet;
  if (level !== null) {
    plot.curve([level, level], plot.up, colors.muted, { width: 1, isDashed: true });
    plot.onTheAxis(level, symbol, colors.accent);
  }
  if (curve) plot.curve(curve[0], curve[1], colors.lines[0]);
  const right = plot.box.left + plot.box.width;
  const bottom = plot.box.top + plot.box.height - 0.6 * sheet.em;
  if (curve) sheet.label("on a ring", right / 2, bottom, 0.3, colors.lines[0]);
  if (points.some(([, , label]) => !label))
    sheet.label("yours", right, plot.box.top + 0.6 * sheet.em, 1, colors.lines[THEORY]);
  for (const end of [0, 1]) plot.onTheAxis(end);
  plot.onTheScale(0);
  plot.onTheScale(peak, peak.toFixed(2).slice(1));
  plot.onTheScale(peak / 2, "J", colors.text);
  for (const [x, y, label] of points) {
    drawDot(sheet, plot.x(x), plot.y(y), colors.lines[THEORY], colors.background);
    if (label) sheet.label(label, plot.x(x), plot.y(y) + sheet.em, 0.3, colors.lines[THEORY]);
  }
}

/**
 * @param {Sheet} sheet
 * @param {number} x
 * @param {number} y
 * @param {string} fill
 * @param {string} rim
 */
function drawDot({ pen, em }, x, y, fill, rim) {
  pen.beginPath();
  pen.arc(x, y, em / 3, 0, 2 * Math.PI);
  pen.fillStyle = fill;
  pen.strokeStyle = rim;
  pen.lineWidth = 1.5;
  pen.setLineDash([]);
  pen.fill();
  pen.stroke();
}
