// One map of the slice in view: the cells, the outlines of the sets, and the run.

const MAP_WIDTH = 390;
const MAP_TOP = 24;

function mapScales() {
  const bottom = MAP_TOP + (view.y === NO_AXIS ? 60 : 310);
  const y = scale(view.y.lo, view.y.hi, bottom, MAP_TOP, 32);
  const spacing = (axis) => Math.max(34, 10 + widthOf(format(axis.hi, axis.hi - axis.lo)));
  const x = scale(view.x.lo, view.x.hi, leftMargin(y.ticks), MAP_WIDTH - 14, spacing(view.x));
  return { x, y };
}

/** The slice as an image with a pixel for each block, and the colours that it uses. */
function cellImage(paint, { x, y }) {
  const [width, height] = [view.x.picks.length, view.y.picks.length];
  const [blockOf, behind] = [slice(), backdrop(view.sheet)];
  const [image, used] = [new ImageData(width, height), new Map()];
  forEachPixel((column, row) => {
    const block = blockOf(column, row);
    const colour = paint.colourAt(block) ?? behind(block);
    if (!used.has(colour)) used.set(colour, Uint8Array.of(...channels(colour), 255));
    image.data.set(used.get(colour), 4 * ((height - 1 - row) * width + column));
  });
  const canvas = html("canvas", { width, height });
  canvas.getContext("2d", { willReadFrequently: true }).putImageData(image, 0, 0);
  // The last block of a thinned axis is short, so the image may reach past the frame.
  const [right, top] = [x.pixel(border(view.x, width)), y.pixel(border(view.y, height))];
  const element = svg("image", {
    ...area({ from: x.from, to: right }, { from: y.from, to: top }),
    href: canvas.toDataURL(),
    preserveAspectRatio: "none",
    style: "image-rendering: optimizeSpeed; image-rendering: pixelated",
  });
  return { element, used };
}

/** The path along the border of the places where `has(column, row)` holds. */
function outlinePath(has, { x, y }) {
  const [columns, rows] = [view.x.picks.length, view.y.picks.length];
  const inside = (i, j) => i >= 0 && j >= 0 && i < columns && j < rows && has(i, j) > 0;
  const corner = (i, j) => {
    const [across, up] = [border(view.x, i), border(view.y, j)];
    return `${x.pixel(Math.min(across, view.x.hi))},${y.pixel(Math.min(up, view.y.hi))}`;
  };
  const trace = (lines, length, isEdge, place) => {
    let path = "";
    for (let line = 0; line <= lines; line++) {
      for (let along = 0, drawing = false; along <= length; along++) {
        if (isEdge(line, along) === drawing) continue;
        path += (drawing ? "L" : "M") + place(line, along);
        drawing = !drawing;
      }
    }
    return path;
  };
  return (
    trace(columns, rows, (i, j) => inside(i, j) !== inside(i - 1, j), corner) +
    trace(rows, columns, (j, i) => inside(i, j) !== inside(i, j - 1), (j, i) => corner(i, j))
  );
}

/** A set's outline. If the slice misses the set, its shadow from the other slices is dashed. */
function outline(label, layer, stroke, scales) {
  const [read, blockOf] = [reader(layer), slice()];
  const style = { fill: "none", stroke, "stroke-width": 1.8, "stroke-linecap": "square" };
  let d = outlinePath((column, row) => read(blockOf(column, row)), scales);
  if (!d) {
    const { shadow } = census(layer);
    d = outlinePath((column, row) => shadow[row * view.x.picks.length + column], scales);
    Object.assign(style, { "stroke-width": 1.2, "stroke-dasharray": "2 4" });
    label = `${d ? "in other slices" : "no cell shown"}: ${label}`;
  }
  return { draw: () => svg("path", { d, ...style }), key: swatchKey(label, style) };
}

const placeOf = (state) => [view.x, view.y].map((axis) => state[axes.indexOf(axis)] ?? 0.5);

/** The path of the steps of a run that begin at the samples that `keep` accepts. */
function runPath(run, keep, { x, y }) {
  const point = ([across, up]) => `${x.pixel(across)},${y.pixel(up)}`;
  const nearest = (place, to) =>
    [view.x, view.y].map(({ wraps, lo, hi }, side) => {
      const turns = wraps ? Math.round((to[side] - place[side]) / (hi - lo)) : 0;
      return place[side] + turns * (hi - lo);
    });
  const step = (state, index) => {
    if (!keep(index) || run.jumps.includes(index + 1)) return "";
    const [from, to] = [placeOf(run.states[index]), placeOf(state)];
    // A step across a seam leaves on one side and comes in on the other.
    const ends = [from, nearest(to, from), nearest(from, to), to].map(point);
    return `M${ends[0]}L${ends[1]}` + (ends[0] === ends[2] ? "" : `M${ends[2]}L${ends[3]}`);
  };
  return run.states.slice(1).map(step).join("");
}

const dot = (cx, cy, fill, attributes = {}) =>
  svg("circle", { cx, cy, r: 3.5, fill, stroke: INK, "stroke-width": 1.4, ...attributes });

function runOverlays(run, scales) {
  const line = (d, stroke, width) =>
    svg("path", { d, fill: "none", stroke, "stroke-width": width, "stroke-linecap": "round" });
  const stretch = (label, keep, stroke, width) => {
    const d = runPath(run, keep, scales);
    const halo = () => filled(line(d, "white", width + 1.6), { opacity: 0.7 }, []);
    const symbol = (x, y) => line(`M${x},${y}h18`, stroke, width);
    return d && { draw: () => svg("g", {}, halo(), line(d, stroke, width)), key: { label, symbol } };
  };
  const mark = (label, state, fill) => {
    const [across, up] = placeOf(state);
    const draw = () => dot(scales.x.pixel(across), scales.y.pixel(up), fill);
    return { draw, key: { label, symbol: (x, y) => dot(x + 12, y, fill) } };
  };
  const isHere = (index) => sheetAt(run, index) === view.sheet;
  return [
    stretch(`run in another ${maps.selector.toLowerCase()}`, (i) => !isHere(i), "#777", 0.9),
    stretch("run", isHere, INK, 1.6),
    mark("start", run.states[0], "white"),
    mark("end", run.states.at(-1), INK),
  ].filter(Boolean);
}

function sheetAt(run, index) {
  return sheets[run.stages.find((stage) => (index -= stage.length) < 0).sheet];
}

/** What lies over the cells of every map. */
function overlays(scales) {
  const { targets, initial } = view.sheet;
  const target = ({ label, layer }, index) =>
    outline(`target ${label}`, layer, inTurn(TARGETS, index), scales);
  return [
    ...targets.map(target),
    ...(initial === null ? [] : [outline("initial", initial, INITIAL, scales)]),
    ...(view.run ? runOverlays(view.run, scales) : []),
  ];
}

/** A map. One that stands alone says where its slice lies, and one that leads explains the rest. */
function drawMap(paint, scales, overlays, { leads, standsAlone }) {
  const { x, y } = scales;
  const cells = cellImage(paint, scales);
  const cursor = dot(0, 0, "#ffd92f", { class: "cursor", r: 5, visibility: "hidden" });
  const content = [cells.element, overlays.map((overlay) => overlay.draw()), cursor];

  const shared = SHARED_FILLS.filter(([, fill]) => cells.used.has(fill));
  const common = [...shared.map((fill) => fillKey(...fill)), ...overlays.map((o) => o.key)];
  const bar = paint.bar ? colourBar(paint.bar, x.from, x.to, y.from + 42) : undefined;
  const keys = [...paint.keys, ...(leads ? common : [])];
  const { element, bottom } = legend(keys, x.from, MAP_WIDTH, bar?.bottom ?? y.from + 42);

  const place = otherAxes().map((axis) => `${axis.name} = ${blockText(axis, view.at.get(axis))}`);
  const where = standsAlone ? [view.sheet.label, ...place].filter(Boolean) : [];
  const title = fitted([paint.title, ...where].join(", "), 0.9 * (MAP_WIDTH - x.from));
  return picture(
    paint.title,
    MAP_WIDTH,
    bottom + 4,
    text(title, x.from, MAP_TOP - 8, { "font-weight": "bold" }),
    frame(x, y, view.x.name, view.y.name, content),
    bar?.element,
    element,
  );
}

const blockText = (axis, block) => format(centre(axis, block), axis.step);

