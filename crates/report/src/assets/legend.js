// Legends. A key is a label and a function that draws its symbol, 18 pixels wide, at a place.

const LEGEND_ROW = 18;
const MOST_KEYS = 24;

const swatchKey = (label, style) => ({
  label,
  symbol: (x, y) => svg("rect", { x, y: y - 5, width: 18, height: 10, ...style }),
});
const fillKey = (label, fill) => swatchKey(label, { fill, stroke: "#999", "stroke-width": 0.5 });

/** Keys in rows under `top`, and how far down they reach. */
function legend(keys, left, right, top) {
  const rest = { label: `and ${keys.length - MOST_KEYS} more`, symbol: () => undefined };
  const listed = keys.length > MOST_KEYS ? [...keys.slice(0, MOST_KEYS), rest] : keys;
  let [x, bottom] = [Infinity, top];
  const entries = listed.map(({ label, symbol }) => {
    const shown = fitted(label, right - left - 23);
    const width = 23 + widthOf(shown);
    if (x + width > right) [x, bottom] = [left, bottom + LEGEND_ROW];
    const y = bottom - LEGEND_ROW / 2;
    const entry = svg("g", {}, symbol(x, y), text(shown, x + 23, y + 4));
    x += width + 13;
    return entry;
  });
  return { element: svg("g", {}, entries), bottom };
}

/** A strip of the colours from `lo` to `hi` under `top`, and how far down it reaches. */
function colourBar({ lo, hi, colourOf, leastStep }, left, right, top) {
  const along = scale(lo, hi, left, right, 45, leastStep);
  const width = (right - left) / 64;
  const pieces = Array.from({ length: 64 }, (_, index) => {
    const x = left + index * width;
    const fill = colourOf(along.value(x + width / 2));
    return svg("rect", { x, y: top + 4, width: right - x, height: 10, fill });
  });
  const ticks = along.ticks.flatMap(({ at, label }) => [
    svg("path", { d: `M${at},${top + 14}v3`, stroke: INK, "stroke-width": 0.8 }),
    text(label, at, top + 29, { "text-anchor": "middle" }),
  ]);
  return { element: svg("g", {}, pieces, ticks), bottom: top + 34 };
}
