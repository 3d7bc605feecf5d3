// Elements, numbers, scales and frames. Strings become text nodes here, and never markup.

const FONT = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 12 };

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter(Boolean));
  return element;
}

const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const pen = document.createElement("canvas").getContext("2d");
pen.font = `${FONT["font-size"]}px ${FONT["font-family"]}`;
const widthOf = (content) => pen.measureText(content).width;

function fitted(content, room) {
  const letters = [...content].slice(0, room);
  if (widthOf(content) <= room) return content;
  while (letters.length && widthOf(letters.join("") + "…") > room) letters.pop();
  return letters.join("") + "…";
}

// XML cannot hold control characters, and a saved figure is XML.
const text = (content, x, y, attributes = {}) =>
  svg("text", { x, y, fill: INK, ...attributes }, content.replace(/[\p{Cc}\ufffe\uffff]/gu, " "));

/** A number to five digits, or else precise enough to tell steps of `step` apart. */
function format(value, step = Math.abs(value) / 100) {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(step)) + 3;
  if (!(digits > 0)) return "0";
  const rounded = Number(value.toPrecision(Math.min(digits, 15)));
  const isPlain = Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7;
  return (isPlain ? String(rounded) : rounded.toExponential()).replaceAll("-", "−");
}

/** From `lo..hi` to the pixels `from..to`, with a tick about every `spacing` pixels. */
function scale(lo, hi, from, to, spacing, leastStep = 0) {
  const least = Math.max(((hi - lo) * spacing) / Math.abs(to - from), leastStep);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
  const first = Math.ceil(lo / step - 1e-9);
  const length = Math.floor(hi / step + 1e-9) - first + 1;
  const pixel = (value) => +(from + ((value - lo) / (hi - lo)) * (to - from)).toFixed(2);
  const tick = (value) => ({ at: pixel(value), label: format(value, step) });
  const ticks = Array.from({ length }, (_, index) => tick((first + index) * step));
  const value = (at) => lo + ((at - from) / (to - from)) * (hi - lo);
  return { from, to, pixel, value, ticks };
}

const area = (x, y) => ({ x: x.from, y: y.to, width: x.to - x.from, height: y.from - y.to });

/** `content` cut off at the ends of two scales, with ticks. A side without a name has no labels. */
function frame(x, y, xName, yName, content) {
  const box = area(x, y);
  const [middle, end] = [{ "text-anchor": "middle" }, { "text-anchor": "end" }];
  const yTicks = yName ? y.ticks : [];
  const marks = [
    ...x.ticks.map(({ at }) => `M${at},${y.from}v4`),
    ...yTicks.map(({ at }) => `M${x.from},${at}h-4`),
  ];
  const upright = { ...middle, transform: "rotate(-90)" };
  const line = { fill: "none", stroke: INK, "stroke-width": 0.8 };
  return svg(
    "g",
    {},
    svg("svg", { ...box, viewBox: Object.values(box).join(" ") }, content.flat()),
    svg("rect", { ...box, ...line, class: "frame", "pointer-events": "all" }),
    svg("path", { d: marks.join(""), ...line }),
    xName && x.ticks.map(({ at, label }) => text(label, at, y.from + 17, middle)),
    xName && text(fitted(xName, box.width), (x.from + x.to) / 2, y.from + 34, middle),
    yTicks.map(({ at, label }) => text(label, x.from - 7, at + 4, end)),
    yName && text(fitted(yName, box.height), -(y.from + y.to) / 2, 13, upright),
  );
}

/** Where the frames begin, so that the labels of their ticks fit. */
const leftMargin = (ticks) => Math.ceil(28 + Math.max(14, ...ticks.map((t) => widthOf(t.label))));

const picture = (label, width, height, ...children) =>
  svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, width, height, role: "img", "aria-label": label, ...FONT },
    svg("rect", { width, height, fill: "white" }),
    ...children,
  );

/** A link that saves what `draw` returns. */
function saver(name, draw) {
  const link = html("a", { class: "save", href: "#", download: `${name}.svg` }, "Save as SVG");
  link.onclick = () => {
    const file = new Blob([new XMLSerializer().serializeToString(draw())]);
    URL.revokeObjectURL(link.href);
    link.href = URL.createObjectURL(file);
  };
  return link;
}
