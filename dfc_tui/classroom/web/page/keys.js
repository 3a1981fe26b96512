// A laptop's keys and mouse, as a terminal would send them.

const LONGEST_PASTE = 300;
const SPECIAL_KEYS = {
  ArrowUp: "\x1b[A",
  ArrowDown: "\x1b[B",
  ArrowRight: "\x1b[C",
  ArrowLeft: "\x1b[D",
  Home: "\x1b[H",
  PageUp: "\x1b[5~",
  PageDown: "\x1b[6~",
  Enter: "\r",
  Tab: "\t",
  Backspace: "\x7f",
  Escape: "\x1b[27u", // which cannot be taken for the start of a sequence, and so acts at once
};
const SHIFTED_KEYS = { ArrowRight: "\x1b[1;2C", ArrowLeft: "\x1b[1;2D", Tab: "\x1b[Z" };
const MOVES = 32;
const WHEEL = 64;
const WHEEL_MILLISECONDS = 50;

// Nothing for a key that is the browser's own. AltGr types a letter, and may look like Ctrl+Alt.
function sequenceOf(event) {
  const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
  const typesASign = event.getModifierState("AltGraph") || isMacOption(event);
  if (isShortcut && !typesASign) return "";
  const special = (event.shiftKey && SHIFTED_KEYS[event.key]) || SPECIAL_KEYS[event.key];
  return special ?? ([...event.key].length === 1 ? event.key : "");
}

function isMacOption(event) {
  return event.altKey && navigator.platform.startsWith("Mac") && "[]".includes(event.key);
}

export function listenToKeys(canvas, send) {
  const isForTheApp = (event) => [canvas, document.body].includes(event.target);
  document.addEventListener("keydown", (event) => {
    const sequence = isForTheApp(event) && canvas.offsetParent ? sequenceOf(event) : "";
    if (sequence) {
      event.preventDefault();
      send(sequence);
    }
  });
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replaceAll("\x1b", "");
    if (isForTheApp(event)) send(`\x1b[200~${text.slice(0, LONGEST_PASTE)}\x1b[201~`);
  });
}

export function listenToTheMouse(canvas, painter, send) {
  let pressed = null;
  let lastCell = "";
  let lastTurn = 0;

  function report(buttons, event, final = "M") {
    const [column, line] = painter.cellAt(event);
    const cell = `${column + 1};${line + 1}`;
    if (!(buttons & MOVES) || cell !== lastCell) send(`\x1b[<${buttons};${cell}${final}`);
    lastCell = cell;
  }

  canvas.addEventListener("mousedown", (event) => {
    if (event.button > 2) return;
    pressed = event.button;
    report(pressed, event);
  });
  window.addEventListener("mousemove", (event) => {
    if (pressed !== null) report(pressed + MOVES, event);
  });
  window.addEventListener("mouseup", (event) => {
    if (pressed !== null) report(pressed, event, "m");
    pressed = null;
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    if (event.ctrlKey || !event.deltaY) return;
    event.preventDefault();
    if (event.timeStamp - lastTurn < WHEEL_MILLISECONDS) return;
    lastTurn = event.timeStamp;
    report(WHEEL + (event.deltaY > 0 ? 1 : 0), event);
  });
}
