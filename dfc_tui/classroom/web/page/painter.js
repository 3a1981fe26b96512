// The grid on a canvas. Blocks, dots and rules are shapes on whole pixels, so no font is needed
// for them, and no stripe is left between two lines.

const QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█";
const EIGHTHS = "▁▂▃▄▅▆▇";
const BRAILLE = 0x2800;
const BRAILLE_DOTS = [[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 2], [0, 3], [1, 3]];
const FONTS = 'ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace';
const SMALLEST_FONT = 12;
const LARGEST_FONT = 18;
const LETTER_WIDTH = 0.6; // of the font's size
const LINE_HEIGHT = 1.2;
const NARROW = 57; // columns, the fewest in which the default road shows its single cars
const WIDE = 80; // the fewest with the panels at the side
const LARGEST = [240, 70];

export class Painter {
  constructor(canvas, grid) {
    this.canvas = canvas;
    this.grid = grid;
    this.context = canvas.getContext("2d", { alpha: false });
  }

  // Fill a box of so many CSS pixels. On a phone the letters are a little narrow for their size.
  fit(width, height) {
    const least = width >= WIDE * LETTER_WIDTH * SMALLEST_FONT ? WIDE : NARROW;
    const roomy = Math.floor(width / (LETTER_WIDTH * LARGEST_FONT));
    const columns = Math.min(Math.max(least, roomy), LARGEST[0]);
    this.fontSize = Math.max(SMALLEST_FONT, width / columns / LETTER_WIDTH);
    const lines = Math.min(Math.floor(height / (LINE_HEIGHT * this.fontSize)), LARGEST[1]);
    this.grid.resize(columns, Math.max(lines, 1));
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    this.canvas.style.width = `${width}px`;
    this.canvas.style.height = `${height}px`;
    this.canvas.dataset.fontSize = this.fontSize;
    return { columns, lines: this.grid.cells.length };
  }

  cellAt(event) {
    const box = this.canvas.getBoundingClientRect();
    const share = (offset, size) => Math.min(Math.max(offset / size, 0), 0.9999);
    return [
      Math.floor(share(event.clientX - box.left, box.width) * this.grid.columns),
      Math.floor(share(event.clientY - box.top, box.height) * this.grid.cells.length),
    ];
  }

  paint() {
    for (const line of this.grid.changed) this.paintLine(line);
    this.grid.changed.clear();
  }

  paintLine(line) {
    const cells = this.grid.cells[line];
    const colors = cells.map(({ pen }) =>
      pen.isReversed ? [pen.paper, pen.ink] : [pen.ink, pen.paper],
    );
    this.context.save();
    this.context.beginPath();
    this.context.rect(...this.box(0, line, cells.length, 1));
    this.context.clip();
    colors.forEach(([, paper], column) => {
      this.context.fillStyle = paper;
      this.fill(column, line, 1, 1);
    });
    cells.forEach((cell, column) => {
      this.context.fillStyle = colors[column][0];
      if (cell.text.trim() && !this.paintShape(cell.text, column, line)) {
        this.paintLetter(cell, column, line);
      }
    });
    this.context.restore();
  }

  paintShape(text, x, y) {
    const dots = text.codePointAt(0) - BRAILLE;
    if (QUADRANTS.includes(text)) {
      for (const bit of bitsOf(QUADRANTS.indexOf(text))) {
        this.fill(x + (bit % 2) / 2, y + (bit >> 1) / 2, 0.5, 0.5);
      }
    } else if (EIGHTHS.includes(text)) {
      const height = (EIGHTHS.indexOf(text) + 1) / 8;
      this.fill(x, y + 1 - height, 1, height);
    } else if (dots >= 0 && dots < 256) {
      for (const [column, row] of bitsOf(dots).map((bit) => BRAILLE_DOTS[bit])) {
        this.fill(x + (column + 0.15) / 2, y + (row + 0.15) / 4, 0.35, 0.175);
      }
    } else if ("─│┴".includes(text)) {
      if (text !== "│") this.fill(x, y + 0.47, 1, 0.07);
      if (text !== "─") this.fill(x + 0.43, y, 0.15, text === "│" ? 1 : 0.5);
    } else {
      return false;
    }
    return true;
  }

  paintLetter(cell, column, line) {
    const [left, top, width, height] = this.box(column, line, cell.width, 1);
    const size = this.fontSize * devicePixelRatio;
    this.context.font = `${cell.pen.isBold ? "bold " : ""}${size}px ${FONTS}`;
    this.context.textAlign = "center";
    this.context.fillText(cell.text, left + width / 2, top + height / 2 + 0.35 * size, width);
  }

  fill(...place) {
    this.context.fillRect(...this.box(...place));
  }

  // From cells to the canvas's own pixels. Two neighbours round their shared edge alike.
  box(column, line, columns, lines) {
    const x = (at) => Math.round((at * this.canvas.width) / this.grid.columns);
    const y = (at) => Math.round((at * this.canvas.height) / this.grid.cells.length);
    const width = x(column + columns) - x(column);
    return [x(column), y(line), Math.max(width, 1), Math.max(y(line + lines) - y(line), 1)];
  }
}

function bitsOf(number) {
  return [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => (number >> bit) & 1);
}
