// The app's screen as a grid of cells. It knows only the sequences that our app writes.

const SEQUENCE = /\x1b(?:\[([0-?]*)[ -/]*([@-~])|\][^\x07]*\x07)|([^\x1b]+)/uy;
const ZERO_WIDTH = /[\p{M}\p{Cf}\u1160-\u11ff]/u;
const WIDE = new RegExp(
  "[\\u1100-\\u115f\\u2e80-\\u303e\\u3041-\\ua4cf\\ua960-\\ua97f\\uac00-\\ud7a3\\uf900-\\ufaff" +
    "\\ufe30-\\ufe6f\\uff01-\\uff60\\uffe0-\\uffe6\\u{20000}-\\u{3fffd}\\p{Emoji_Presentation}]",
  "u",
);
const BASIC_COLORS = [
  "#000000", "#cd0000", "#00cd00", "#cdcd00", "#0000ee", "#cd00cd", "#00cdcd", "#e5e5e5",
  "#7f7f7f", "#ff0000", "#00ff00", "#ffff00", "#5c5cff", "#ff00ff", "#00ffff", "#ffffff",
];
const PLAIN = { ink: "#e4e4e4", paper: "#121212", isBold: false, isReversed: false };
const BLANK = { text: " ", width: 1, pen: PLAIN };

function colorOf(number) {
  if (number < 16) return BASIC_COLORS[number];
  if (number >= 232) return rgb(...Array(3).fill(8 + 10 * (number - 232)));
  const steps = [36, 6, 1].map((size) => Math.floor((number - 16) / size) % 6);
  return rgb(...steps.map((step) => (step ? 55 + 40 * step : 0)));
}

function rgb(red, green, blue) {
  return `rgb(${red} ${green} ${blue})`;
}

function restyled(earlier, codes) {
  let pen = { ...earlier };
  while (codes.length) {
    const code = codes.shift();
    const part = code < 40 || (code >= 90 && code < 100) ? "ink" : "paper";
    if (code === 0) pen = { ...PLAIN };
    else if (code === 1) pen.isBold = true;
    else if (code === 7) pen.isReversed = true;
    else if (code === 39 || code === 49) pen[part] = PLAIN[part];
    else if (code === 38 || code === 48) {
      pen[part] = codes.shift() === 5 ? colorOf(codes.shift()) : rgb(...codes.splice(0, 3));
    } else if (code >= 30) pen[part] = colorOf((code % 10) + (code >= 90 ? 8 : 0));
  }
  return pen;
}

export class Grid {
  // `changed` holds the lines to paint again. `replies` answer "where is the cursor?", which
  // ends each frame. The app sends few frames ahead of those replies, so none can queue.
  constructor() {
    this.resize(0, 0);
    this.restart();
  }

  restart() {
    this.decoder = new TextDecoder();
    this.unfinished = "";
    this.replies = [];
    this.pen = PLAIN;
    this.column = 0;
    this.line = 0;
  }

  resize(columns, lines) {
    const earlier = this.cells ?? [];
    this.columns = columns;
    this.cells = Array.from({ length: lines }, (_, line) =>
      Array.from({ length: columns }, (_, column) => earlier[line]?.[column] ?? BLANK),
    );
    this.changed = new Set(this.cells.keys());
  }

  write(bytes) {
    const text = this.unfinished + this.decoder.decode(bytes, { stream: true });
    let position = 0;
    while (position < text.length) {
      SEQUENCE.lastIndex = position;
      const found = SEQUENCE.exec(text);
      if (found) {
        position = SEQUENCE.lastIndex;
        const [, parameters, final, plain] = found;
        if (plain) this.print(plain);
        else if (final) this.obey(parameters, final);
      } else if (text.includes("\x1b", position + 1)) {
        position += 1;
      } else {
        break;
      }
    }
    this.unfinished = text.slice(position);
  }

  obey(parameters, final) {
    const numbers = parameters.split(";").map(Number);
    if (numbers.some(Number.isNaN)) return;
    if (final === "m") {
      this.pen = restyled(this.pen, numbers);
    } else if (final === "H") {
      this.line = (numbers[0] || 1) - 1;
      this.column = (numbers[1] || 1) - 1;
    } else if (final === "n") {
      this.replies.push(`\x1b[${this.line + 1};${this.column + 1}R`);
    }
  }

  print(text) {
    for (const character of text) {
      if (character === "\r") this.column = 0;
      else if (character === "\n") this.line += 1;
      else if (character >= " ") this.put(character);
    }
  }

  // A wide character has an empty cell after it, and an accent joins the letter before it.
  put(character) {
    const cells = this.cells[this.line];
    if (!cells) return;
    this.changed.add(this.line);
    if (ZERO_WIDTH.test(character)) {
      const before = this.column - (cells[this.column - 1]?.width === 0 ? 2 : 1);
      if (cells[before]) cells[before] = { ...cells[before], text: cells[before].text + character };
      return;
    }
    const width = WIDE.test(character) ? 2 : 1;
    if (this.column + width <= this.columns) {
      cells[this.column] = { text: character, width, pen: this.pen };
      if (width === 2) cells[this.column + 1] = { text: "", width: 0, pen: this.pen };
    }
    this.column += width;
  }

  get text() {
    return this.cells.map((cells) => cells.map((cell) => cell.text).join("")).join("\n");
  }
}
