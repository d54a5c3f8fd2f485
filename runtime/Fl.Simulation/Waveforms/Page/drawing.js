// @ts-check
// Draws the rows in sight, at a cost bounded by the pixels and not by the length of the run.

/** @typedef {{rows: Row[], open: Set<string>, chosen: number, cursor: number, from: number, span: number, view: number}} State */

const ROW = 24, AXIS = 26, NAMES = 210, LEFT = 330, RIGHT = 16, PAD = 4;

class Painter {
  /** @param {HTMLCanvasElement} canvas @param {State} state @param {number} width @param {number} height */
  constructor(canvas, state, width, height) {
    const scale = window.devicePixelRatio, style = getComputedStyle(document.documentElement);
    Object.assign(canvas, { width: width * scale, height: height * scale });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(scale, scale);
    this.pen.font = `12px ${style.getPropertyValue("--mono")}`;
    this.pen.textBaseline = "middle";
    this.letter = this.pen.measureText("0").width;
    const names = ["paper", "panel", "ink", "soft", "rule", "wave", "fill", "expected", "unknown", "unknown-fill", "bad", "bad-fill", "chosen"];
    this.colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    this.state = state;
    this.width = width;
    this.height = height;
    this.perTime = Math.max(1, width - LEFT - RIGHT) / state.span;
  }

  /** @param {number} time */
  x(time) { return Math.round(Math.min(this.width, Math.max(LEFT, LEFT + (time - this.state.from) * this.perTime))); }

  /** @param {string} colour @param {number} x @param {number} y @param {number} width @param {number} height */
  box(colour, x, y, width, height) {
    this.pen.fillStyle = this.colours[colour];
    this.pen.fillRect(x, y, width, height);
  }

  /** @param {string} colour @param {string} text @param {number} x @param {number} y @param {number} room */
  text(colour, text, x, y, room) {
    const letters = Math.floor(room / this.letter);
    if (letters < Math.min(3, text.length)) return;
    this.pen.fillStyle = this.colours[colour];
    this.pen.fillText(text.length > letters ? text.slice(0, letters - 1) + "…" : text, x, y);
  }

  /** @param {number} scrolled */
  paint(scrolled) {
    const { rows, cursor } = this.state, ticks = this.ticks();
    for (const time of ticks) this.box("rule", this.x(time), AXIS, 1, this.height);
    for (let i = Math.floor(scrolled / ROW); i < rows.length && i * ROW < scrolled + this.height; i++) {
      this.row(rows[i], AXIS + i * ROW - scrolled, i === this.state.chosen);
    }
    this.box("panel", 0, 0, this.width, AXIS);
    this.box("rule", 0, AXIS - 1, this.width, 1);
    this.box("rule", LEFT - 6, 0, 1, this.height);
    this.text("soft", "signal", 16, AXIS / 2, NAMES);
    this.text("soft", `at ${cursor}`, NAMES, AXIS / 2, LEFT - NAMES - 8);
    for (const time of ticks) this.text("soft", String(time), this.x(time) + 3, AXIS / 2, 200);
    this.marker(cursor, "expected");
    if (data.failure) this.marker(data.failure.time, "bad");
  }

  ticks() {
    const { from, span } = this.state, room = (String(data.end).length + 3) * this.letter, ticks = [];
    let step = 1;
    for (let i = 0; step * this.perTime < room; i++) step *= i % 3 === 1 ? 2.5 : 2;
    for (let time = Math.ceil(from / step) * step; time <= Math.min(data.end, from + span); time += step) ticks.push(time);
    return ticks;
  }

  /** @param {number} time @param {string} colour */
  marker(time, colour) {
    if (time + 1 <= this.state.from || time >= this.state.from + this.state.span) return;
    this.box(colour, this.x(time), AXIS - 4, Math.max(3, this.x(time + 1) - this.x(time)), 4);
    this.box(colour, this.x(time), AXIS, 1, this.height);
  }

  /** @param {Row} row @param {number} top @param {boolean} isChosen */
  row(row, top, isChosen) {
    const middle = top + ROW / 2, indent = row.isInside ? 42 : 28;
    const fails = !row.isExpected && row.bits.some((bit) => bit.name === data.failure?.node);
    if (isChosen) this.box("chosen", 0, top, this.width, ROW);
    if (row.bits.length > 1 && !row.isExpected) this.text("soft", this.state.open.has(row.bus.name) ? "▾" : "▸", 15, middle, 12);
    const letters = Math.floor((NAMES - indent - 6) / this.letter);
    const label = row.isExpected ? "└ expected" : row.label.length > letters ? "…" + row.label.slice(1 - letters) : row.label;
    this.text(row.isExpected ? "expected" : fails ? "bad" : "ink", label, indent, middle, NAMES - indent);
    this.text(row.isExpected ? "expected" : "soft", spell(sample(row.bits, row.isExpected, this.state.cursor).codes), NAMES, middle, LEFT - NAMES - 10);
    const last = Math.min(data.end, this.state.from + this.state.span + RIGHT / this.perTime);
    for (let time = Math.floor(this.state.from), isFirst = true; time < last; isFirst = false) {
      const { codes, until } = sample(row.bits, row.isExpected, time);
      const next = Math.max(until, Math.floor(time + 2 / this.perTime));
      this.segment(row, codes, this.x(time), this.x(Math.min(next, data.end)), top, isFirst, next > until);
      time = next;
    }
    if (row.bits.some((bit) => bit.expected !== null) || fails) this.mismatches(row, top, last);
  }

  /** @param {Row} row @param {number[]} codes @param {number} from @param {number} to @param {number} top @param {boolean} isFirst @param {boolean} isBusy */
  segment(row, codes, from, to, top, isFirst, isBusy) {
    const levels = codes.reduce((all, code) => all | code, 0) & 15, high = top + PAD, height = ROW - 2 * PAD, width = to - from;
    if (levels === 0 || (row.isExpected && levels === UNKNOWN)) return;
    const isWord = codes.length > 1, colour = row.isExpected ? "expected" : levels === UNKNOWN ? "unknown" : "wave";
    if (levels & TOP) this.box("ink", from, high, width, height);
    else if (levels & UNKNOWN && !row.isExpected) this.box("unknown-fill", from, high, width, height);
    else if (levels === ONE && !isWord && !row.isExpected) this.box("fill", from, high, width, height);
    if (isWord || isBusy || levels & ONE) this.box(colour, from, high, width, 1.5);
    if (isWord || isBusy || levels & ZERO) this.box(colour, from, high + height - 1.5, width, 1.5);
    if (!isFirst) this.box(colour, from, high, 1, height);
    if (width > 14 && (isWord || (levels !== ZERO && levels !== ONE))) {
      this.text(levels & TOP ? "paper" : colour === "wave" ? "ink" : colour, spell(codes), from + 5, top + ROW / 2 + 0.5, width - 7);
    }
  }

  /** @param {Row} row @param {number} top @param {number} last */
  mismatches(row, top, last) {
    const failure = data.failure;
    if (!failure) return;
    for (let time = Math.max(failure.time, Math.floor(this.state.from)); time < last;) {
      const actual = sample(row.bits, false, time), expected = sample(row.bits, true, time);
      const next = Math.min(data.end, Math.max(Math.min(actual.until, expected.until), Math.floor(time + 2 / this.perTime)));
      if (disagree(actual.codes, expected.codes) || (time === failure.time && row.bits.some((bit) => bit.name === failure.node))) {
        this.box("bad-fill", this.x(time), top, Math.max(3, this.x(next) - this.x(time)), ROW);
      }
      time = next;
    }
  }
}

/**
 * The causes as boxes, flowing to the failing node on the right.
 * @param {Cause[]} causes
 * @param {(cause: Cause) => void} choose
 */
function drawSchematic(causes, choose) {
  const LETTER = 7.3, HEIGHT = 36, PITCH = 44, GAP = 30;
  const add = (/** @type {Element} */ parent, /** @type {string} */ tag, /** @type {Record<string, string | number>} */ attributes, text = "") => {
    const child = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const [name, value] of Object.entries(attributes)) child.setAttribute(name, String(value));
    child.textContent = text;
    return child;
  };
  const boxes = causes.map((cause) => ({
    cause, depth: 0, row: -1,
    name: cause.node.length > 28 ? "…" + cause.node.slice(-27) : cause.node,
    note: `${cause.value} at ${cause.time}${cause.origin ? ", " + cause.origin : ""}`,
  }));
  /** @type {number[]} */
  const widths = [];
  let rows = 0;
  const place = (/** @type {number} */ index, /** @type {number} */ depth) => {
    const box = Object.assign(boxes[index], { depth, row: rows });
    widths[depth] = Math.max(widths[depth] ?? 0, Math.max(box.name.length, box.note.length * 0.92) * LETTER + 16);
    causes.forEach((cause, i) => { if (cause.effect === index) place(i, depth + 1); });
    rows = Math.max(rows, box.row + 1);
  };
  place(0, 0);
  const leftOf = (/** @type {number} */ depth) => widths.slice(depth + 1).reduce((sum, width) => sum + width + GAP, 1);
  const svg = element("schematic");
  svg.setAttribute("viewBox", `0 0 ${leftOf(-1)} ${rows * PITCH - 6}`);
  Object.assign(svg.style, { maxWidth: `${leftOf(-1)}px`, minWidth: `${leftOf(-1) * 0.7}px` });
  for (const { cause, depth, row, name, note } of boxes) {
    const x = leftOf(depth), y = row * PITCH + 1;
    if (cause.effect >= 0) {
      const toX = leftOf(depth - 1), toY = boxes[cause.effect].row * PITCH + 1 + HEIGHT / 2;
      add(svg, "path", { d: `M${x + widths[depth]} ${y + HEIGHT / 2}H${toX - GAP / 2}V${toY}H${toX - 5}`, class: cause.indirect ? "indirect" : "" });
      add(svg, "polygon", { points: `${toX},${toY} ${toX - 7},${toY - 4} ${toX - 7},${toY + 4}` });
    }
    const group = add(svg, "g", { tabindex: 0, role: "button", class: `${cause.effect < 0 ? "failing" : ""} ${cause.origin && cause.value === "X" ? "source" : ""}` });
    add(group, "title", {}, cause.node);
    add(group, "rect", { x, y, width: widths[depth], height: HEIGHT, rx: 4 });
    add(group, "text", { x: x + 8, y: y + 15 }, name);
    add(group, "text", { x: x + 8, y: y + 29 }, note);
    group.addEventListener("click", () => choose(cause));
    group.addEventListener("keydown", (event) => { if (/** @type {KeyboardEvent} */ (event).key === "Enter") choose(cause); });
  }
}
