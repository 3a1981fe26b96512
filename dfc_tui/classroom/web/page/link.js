// The WebSocket to the seat. It comes back by itself, with a token, and never with a password.

const FIRST_WAIT = 500; // milliseconds
const LONGEST_WAIT = 5000;
const PING_EVERY = 5000;
const SILENCE = 12000; // after which a link counts as dropped, as when a phone changes networks
const TOKEN = `dfc-tui ${location.pathname}`;

// Some browsers keep nothing for a page. Its token then lasts only until a reload.
const memory = {
  value: null,
  get token() {
    try {
      return this.value ?? localStorage.getItem(TOKEN);
    } catch {
      return null;
    }
  },
  set token(token) {
    const earlier = this.token;
    this.value = token;
    try {
      if (token) localStorage.setItem(TOKEN, token);
      else if (localStorage.getItem(TOKEN) === earlier) localStorage.removeItem(TOKEN);
    } catch {}
  },
};

export class Link {
  // `page` is told of output, cards and each change of state, and gives the `screen` of a login.
  constructor(page) {
    this.page = page;
    this.socket = null;
    this.isSeated = false;
    this.wait = FIRST_WAIT;
    setInterval(() => this.checkThatItLives(), PING_EVERY);
    addEventListener("pagehide", () => this.socket?.close());
    addEventListener("online", () => this.hurry());
    document.addEventListener("visibilitychange", () => {
      this.send({ kind: "hidden", is_hidden: document.hidden });
      this.heardAt = performance.now();
      this.hurry();
    });
  }

  get hasToken() {
    return Boolean(memory.token);
  }

  comeBack() {
    this.logIn({ token: memory.token });
  }

  logIn(credentials) {
    this.drop();
    const address = new URL("seat", location.href);
    address.protocol = location.protocol.replace("http", "ws");
    const socket = new WebSocket(address);
    this.socket = socket;
    this.usesToken = "token" in credentials;
    this.heardAt = performance.now();
    socket.binaryType = "arraybuffer";
    socket.onopen = () => socket.send(JSON.stringify({ ...credentials, ...this.page.screen() }));
    socket.onmessage = ({ data }) => this.take(data);
    socket.onclose = () => this.lose();
  }

  send(message) {
    if (this.isSeated && this.socket.readyState === WebSocket.OPEN) {
      this.socket.send(JSON.stringify(message));
    }
  }

  take(data) {
    this.heardAt = performance.now();
    if (typeof data !== "string") return this.page.showOutput(data);
    const message = JSON.parse(data);
    if (message.kind === "seated") this.sitDown(message.token);
    else if (message.kind === "card") this.page.showCard(message);
    else if (message.kind === "closed") this.end(message);
  }

  sitDown(token) {
    memory.token = token;
    if (this.isSeated) return;
    this.isSeated = true;
    this.usesToken = true;
    this.hasEnded = false;
    this.wait = FIRST_WAIT;
    this.page.showSeat();
    if (document.hidden) this.send({ kind: "hidden", is_hidden: true });
  }

  // A class that has ended may be resumed, and a full one may get room.
  end(farewell) {
    const mayComeBack = this.usesToken && ["over", "full"].includes(farewell.ending);
    const isRefused = ["refused", "removed"].includes(farewell.ending);
    if (isRefused && this.usesToken) memory.token = null;
    this.drop();
    this.hasEnded = mayComeBack;
    if (mayComeBack) this.retryAfter(LONGEST_WAIT);
    this.page.showFarewell(farewell, this.usesToken && !isRefused);
  }

  lose() {
    this.drop();
    if (!this.usesToken) {
      this.page.showFarewell({ ending: "lost", text: "The class cannot be reached." }, false);
      return;
    }
    if (!this.hasEnded) this.page.showReconnecting();
    this.retryAfter(this.wait);
    this.wait = Math.min(2 * this.wait, LONGEST_WAIT);
  }

  // At random, so that a whole hall does not come at once.
  retryAfter(wait) {
    this.retry = setTimeout(() => this.comeBack(), wait * (0.5 + Math.random()));
  }

  hurry() {
    if (this.retry && !document.hidden) this.comeBack();
  }

  // A login with a password may wait for long at the throttle.
  checkThatItLives() {
    if (!this.socket || !this.usesToken || document.hidden) return;
    if (performance.now() - this.heardAt > SILENCE) this.lose();
    else this.send({ kind: "ping" });
  }

  drop() {
    clearTimeout(this.retry);
    this.retry = null;
    this.isSeated = false;
    if (this.socket) {
      this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
      this.socket.close();
    }
    this.socket = null;
  }
}
