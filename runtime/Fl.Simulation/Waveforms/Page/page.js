// @ts-check
// The page's state, and what the mouse and the keys do to it.

/** @type {State} */
const state = { rows: [], open: new Set(), chosen: -1, cursor: data.failure?.time ?? 0, from: 0, span: data.end, view: 0 };
const scroller = element("scroller");
const canvas = /** @type {HTMLCanvasElement} */ (element("waves"));
const search = /** @type {HTMLInputElement} */ (element("search"));

function redraw() {
  state.span = Math.min(data.end, Math.max(1, state.span));
  state.from = Math.min(data.end - state.span, Math.max(0, state.from));
  state.cursor = Math.min(data.end - 1, Math.max(0, state.cursor));
  element("spacer").style.height = `${Math.max(0, AXIS + state.rows.length * ROW - scroller.clientHeight)}px`;
  new Painter(canvas, state, scroller.clientWidth, scroller.clientHeight).paint(scroller.scrollTop);
  element("status").textContent = describeChosen();
}

function describeChosen() {
  const row = state.rows[state.chosen];
  if (!row) return state.rows.length > 0 ? `${state.rows.filter((each) => !each.isExpected).length} signals` : "No signal matches.";
  const expected = sample(row.bits, true, state.cursor).codes;
  const wanted = expected.some((code) => code !== 0 && code !== UNKNOWN) ? `, expected ${spell(expected)}` : "";
  return `${row.label} at time ${state.cursor} is ${spell(sample(row.bits, false, state.cursor).codes)}${wanted}`;
}

function listRows() {
  const chosen = state.rows[state.chosen];
  state.rows = rowsOf(data.views[state.view].buses, state.open, search.value.trim());
  state.chosen = state.rows.findIndex((row) => row.label === chosen?.label);
  [...element("views").children].forEach((button, view) => button.setAttribute("aria-pressed", String(view === state.view)));
  redraw();
}

/** Scrolls and pans as little as brings the chosen row, the one after it, and the cursor into sight. */
function reveal() {
  const top = state.chosen * ROW;
  if (state.chosen >= 0) scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + AXIS + 2 * ROW - scroller.clientHeight));
  if (state.cursor < state.from || state.cursor + 1 > state.from + state.span) state.from = state.cursor - state.span / 2;
  redraw();
}

/** @param {{node: string, time: number}} place @param {boolean} opensBus */
function goTo({ node, time }, opensBus = true) {
  const busIn = (/** @type {number} */ view) => data.views[view].buses.find((bus) => bus.bits.some((bit) => bit.name === node));
  if (!busIn(state.view)) state.view = 0;
  const bus = busIn(state.view);
  if (bus && opensBus) state.open.add(bus.name);
  search.value = "";
  listRows();
  const own = state.rows.findIndex((row) => row.label === node);
  state.chosen = own >= 0 ? own : state.rows.findIndex((row) => row.bus === bus);
  state.cursor = time;
  reveal();
}

/** @param {number} factor @param {number} around */
function zoom(factor, around = state.cursor + 0.5) {
  const span = Math.min(data.end, Math.max(1, state.span * factor));
  state.from = around - (around - state.from) * span / state.span;
  state.span = span;
  redraw();
}

const timePerPixel = () => state.span / Math.max(1, scroller.clientWidth - LEFT - RIGHT);

/** @param {MouseEvent} event */
const timeUnder = (event) => state.from + (event.offsetX - LEFT) * timePerPixel();

/** @param {MouseEvent} event */
function click(event) {
  const index = Math.floor((event.offsetY - AXIS + scroller.scrollTop) / ROW), row = event.offsetY < AXIS ? undefined : state.rows[index];
  if (row) state.chosen = index;
  if (event.offsetX >= LEFT) state.cursor = Math.floor(timeUnder(event));
  else if (row && row.bits.length > 1 && !state.open.delete(row.bus.name)) state.open.add(row.bus.name);
  listRows();
}

function listenToMouse() {
  /** @type {{x: number, from: number, moved: boolean} | null} */
  let drag = null;
  canvas.addEventListener("mousedown", (event) => { drag = { x: event.clientX, from: state.from, moved: false }; });
  canvas.addEventListener("click", (event) => { if (!drag?.moved) click(event); });
  window.addEventListener("mousemove", (event) => {
    if (event.buttons !== 1) drag = null;
    if (!drag || !(drag.moved ||= Math.abs(event.clientX - drag.x) > 4)) return;
    state.from = drag.from - (event.clientX - drag.x) * timePerPixel();
    redraw();
  });
  canvas.addEventListener("wheel", (event) => {
    if (event.ctrlKey || event.metaKey) zoom(Math.exp(event.deltaY / 300), timeUnder(event));
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) state.from += (event.deltaX || event.deltaY) * timePerPixel();
    else return;
    event.preventDefault();
    redraw();
  }, { passive: false });
}

function listenToKeys() {
  /** @type {Record<string, () => void>} */
  const actions = {
    "/": () => search.focus(),
    "+": () => zoom(0.5),
    "=": () => zoom(0.5),
    "-": () => zoom(2),
    "0": () => zoom(Infinity),
    ArrowLeft: () => { state.cursor = Math.max(0, state.cursor - 1); reveal(); },
    ArrowRight: () => { state.cursor = Math.min(data.end - 1, state.cursor + 1); reveal(); },
    ArrowUp: () => { state.chosen = Math.max(0, state.chosen - 1); reveal(); },
    ArrowDown: () => { state.chosen = Math.min(state.rows.length - 1, state.chosen + 1); reveal(); },
  };
  window.addEventListener("keydown", (event) => {
    if (event.target === search || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
}

/** @param {Failure} failure */
function showFailure(failure) {
  element("verdict").textContent = "FAIL";
  element("failure").hidden = element("to-failure").hidden = false;
  // The text waveform is the indented part of the report, and the page has a better one.
  for (const line of failure.report.trimEnd().split("\n").filter((each) => !/^ {4}\S/.test(each))) {
    const row = element("report").appendChild(document.createElement("div"));
    row.textContent = line.slice(2);
    row.className = /^ {2}(why X|weakening caused|to drive it)/.test(line) ? "cause" : line.startsWith(`  ${failure.node} at time`) ? "headline" : "";
  }
  for (const { place, node, text } of failure.lines) {
    const row = /** @type {HTMLTableElement} */ (element("lines")).insertRow();
    for (const part of [place, node, text]) row.insertCell().textContent = part;
  }
  element("to-failure").addEventListener("click", () => goTo(failure));
  if (failure.causes.length > 1) drawSchematic(failure.causes, goTo); else element("causes").hidden = true;
  goTo(failure, false);
}

element("title").textContent = data.title;
data.views.forEach(({ name }, view) => {
  const button = element("views").appendChild(document.createElement("button"));
  button.textContent = name;
  button.addEventListener("click", () => { state.view = view; listRows(); });
});
element("zoom-in").addEventListener("click", () => zoom(0.5));
element("zoom-out").addEventListener("click", () => zoom(2));
element("zoom-fit").addEventListener("click", () => zoom(Infinity));
search.addEventListener("input", listRows);
scroller.addEventListener("scroll", redraw);
new ResizeObserver(redraw).observe(scroller);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
listenToMouse();
listenToKeys();
listRows();
if (data.failure) showFailure(data.failure);
