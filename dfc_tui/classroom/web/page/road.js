// The road itself, from which the diagram's rows come, with its cars and its signal.

/** Its height, in the size of the font. */
export const ROAD_EMS = 1.2;

/**
 * @param {import("./axes.js").Sheet} sheet
 * @param {import("./axes.js").Box[]} panes Those of the rows, under which it lies.
 * @param {import("./frame.js").Frame} frame
 */
export function drawRoad(sheet, panes, { road, diagram }) {
  const { pen, colors, em } = sheet;
  const top = panes[0].top + panes[0].height + 2;
  const height = ROAD_EMS * em - 2;
  pen.clearRect(0, top, sheet.width, height);
  pen.clearRect(0, top, panes[0].left - 1, sheet.height - top);
  pen.fillStyle = colors.muted;
  pen.fillText(road?.comparison || "site", 0, sheet.height - 0.75 * em, panes[0].left - 3);
  if (!road) return;

  const origin = diagram.isRing ? String(diagram.length) : "α";
  if (road.signal) pen.fillStyle = `rgb(${colors.rows[road.isPlus ? 2 : 1]})`;
  pen.fillText(`${road.signal ?? origin}▸`, 0, top + height / 2, panes[0].left - 2);
  for (const [lane, { left, width }] of panes.entries()) {
    const digits = road.lanes[lane] ?? "";
    const pitch = width / digits.length;
    const gap = pitch * devicePixelRatio >= 3 ? pitch / 5 : 0;
    pen.fillStyle = colors.muted;
    pen.fillRect(left, top, width, height);
    pen.fillStyle = colors.road;
    pen.fillRect(left, top + 1, width, height - 2);
    for (const [site, digit] of [...digits].entries()) {
      pen.fillStyle = `rgb(${colors.rows[Number.parseInt(digit, 16)]})`;
      pen.fillRect(left + site * pitch + gap, top + 3, pitch - gap, height - 6);
    }
    for (const { name, distance, begin, color } of diagram.lanes[lane]?.marks ?? []) {
      const across = (/** @type {number} */ site) =>
        Math.min(Math.max((site - diagram.first) / diagram.count, 0), 1) * width + left;
      const isInView = distance >= diagram.first && distance <= diagram.first + diagram.count;
      pen.fillStyle = color;
      if (begin !== null) pen.fillRect(across(begin), top, across(distance) - across(begin), 2);
      else if (isInView && !name.includes("shock"))
        pen.fillRect(across(distance) - 1, top, 2, height);
    }
  }
}
