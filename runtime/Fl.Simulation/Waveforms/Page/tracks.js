// @ts-check
// The page's data, and the rows that are made from it. A row is unpacked when it is first drawn.

/** @typedef {{name: string, actual: string, expected: string | null}} Bit */
/** @typedef {{name: string, bits: Bit[]}} Bus */
/** @typedef {{node: string, time: number, value: string, effect: number, origin: string, indirect: boolean}} Cause */
/** @typedef {{node: string, time: number, report: string, causes: Cause[], lines: {node: string, place: string, text: string}[]}} Failure */
/** @typedef {{title: string, end: number, views: {name: string, buses: Bus[]}[], formulas: string[], failure: Failure | null}} Data */
/** @typedef {{times: number[], codes: number[]}} Track A code is its levels, plus 16 times one more than its formula's index. */
/** @typedef {{label: string, bus: Bus, bits: Bit[], isExpected: boolean, isInside: boolean}} Row */

const ZERO = 1, ONE = 2, UNKNOWN = 4, TOP = 8;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "");

/** @type {Map<Bit, Track>[]} */
const unpacked = [new Map(), new Map()];

/** @param {string} text @returns {Track} */
function unpack(text) {
  const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  const digits = new Uint8Array(128);
  [...alphabet].forEach((letter, digit) => { digits[letter.charCodeAt(0)] = digit; });
  let at = 0;
  const read = () => {
    for (let number = 0, scale = 1; ; scale *= 32) {
      const digit = digits[text.charCodeAt(at++)];
      number += (digit & 31) * scale;
      if (digit < 32) return number;
    }
  };
  /** @type {Track} */
  const track = { times: [], codes: [] };
  for (let time = 0; at < text.length;) {
    const number = read(), kind = number % 8;
    track.times.push(time += (number - kind) / 8);
    track.codes.push(kind === 5 ? read() : (1 << kind) >> 1);
  }
  return track;
}

/** @param {Bit} bit @param {boolean} expected */
function trackOf(bit, expected) {
  const known = unpacked[Number(expected)];
  const track = known.get(bit) ?? unpack((expected ? bit.expected : bit.actual) ?? "A");
  known.set(bit, track);
  return track;
}

/** The index of the change in force at a time. @param {Track} track @param {number} time */
function indexAt(track, time) {
  let low = 0, high = track.times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (track.times[middle] <= time) low = middle + 1; else high = middle;
  }
  return Math.max(0, low - 1);
}

/** The codes of a row's bits at a time, and when one next changes. @param {Bit[]} bits @param {boolean} expected @param {number} time */
function sample(bits, expected, time) {
  let until = data.end;
  const codes = bits.map((bit) => {
    const track = trackOf(bit, expected), index = indexAt(track, time);
    until = Math.min(until, track.times[index + 1] ?? until);
    return track.codes[index];
  });
  return { codes, until };
}

/** @param {number} code */
const isScalar = (code) => code === 0 || code === ZERO || code === ONE || code === UNKNOWN || code === TOP;

/** @param {number} code */
const spellBit = (code) => isScalar(code) ? "-01 X   !"[code] : data.formulas[(code >> 4) - 1] ?? "symbolic";

/** A value as text: a bus in hexadecimal, with ? for a digit whose bits are of mixed kinds. @param {number[]} codes */
function spell(codes) {
  if (codes.length === 1) return spellBit(codes[0]);
  if (!codes.every(isScalar)) {
    const parts = codes.map(spellBit);
    return parts.length > 4 && parts.every((part) => part.length < 12) ? `${parts[0]} … ${parts[parts.length - 1]}` : parts.join(", ");
  }
  if (codes.length <= 4 && codes.some((code) => code !== ZERO && code !== ONE)) return codes.map(spellBit).join("");
  let text = "";
  for (let end = codes.length; end > 0; end -= 4) {
    const bits = codes.slice(Math.max(0, end - 4), end).map(spellBit).join("");
    text = (/^[01]+$/.test(bits) ? parseInt(bits, 2).toString(16) : /^(.)\1*$/.test(bits) ? bits[0] : "?") + text;
  }
  return /^[X!-]+$/.test(text) ? text : "0x" + text;
}

/** Whether scalar values show a failure. @param {number[]} actual @param {number[]} expected */
const disagree = (actual, expected) => actual.some((code, i) =>
  (code & TOP) !== 0 || (isScalar(code) && code !== 0 && (expected[i] === ZERO || expected[i] === ONE || expected[i] === TOP) && code !== expected[i]));

/** @param {Bus[]} buses @param {Set<string>} open @param {string} search @returns {Row[]} */
function rowsOf(buses, open, search) {
  const matches = (/** @type {{name: string}} */ named) => named.name.toLowerCase().includes(search.toLowerCase());
  /** @type {Row[]} */
  const rows = [];
  const add = (/** @type {string} */ label, /** @type {Bus} */ bus, /** @type {Bit[]} */ bits, /** @type {boolean} */ isInside) => {
    rows.push({ label, bus, bits, isExpected: false, isInside });
    if (bits.some((bit) => bit.expected !== null)) rows.push({ label, bus, bits, isExpected: true, isInside });
  };
  for (const bus of buses) {
    const whole = matches(bus), found = bus.bits.filter(matches);
    if (!whole && found.length === 0) continue;
    add(bus.name, bus, bus.bits, false);
    const inside = bus.bits.length === 1 ? [] : !whole ? found : open.has(bus.name) ? bus.bits : [];
    for (const bit of inside) add(bit.name, bus, [bit], true);
  }
  return rows;
}
