// The selectors and the sliders, and what follows when they change.

const byId = (id) => document.getElementById(id);
let pending = Promise.resolve();

/** Applies a change to the view and draws it, after the changes before it. */
function update(change) {
  byId("atlas").setAttribute("aria-busy", true);
  const apply = async () => {
    await change();
    await load(view.sheet);
    for (const control of controls) control.refresh();
    showMaps();
    showRun();
    if (pending === applied) byId("atlas").setAttribute("aria-busy", false);
  };
  const applied = (pending = pending.then(apply).catch(reportError));
}

function showMaps() {
  const scales = mapScales();
  const shared = overlays(scales);
  const figure = (paint, index) => {
    const map = drawMap(paint, scales, shared, { leads: index === 0 });
    explainOnHover(map, (place) => describeCell(place, scales));
    const alone = () => drawMap(paint, scales, shared, { leads: true, standsAlone: true });
    return html("figure", { id: paint.id }, map, saver(paint.id, alone));
  };
  byId("maps").replaceChildren(...paints().map(figure));
}

function showRun() {
  const { run } = view;
  byId("runs").hidden = !run;
  byId("projection").hidden = !run || axes.length <= 2;
  if (!run) return;
  const { element, x } = drawTimeline(run);
  const sample = (place) => sampleAt(run, x.value(place.x));
  explainOnHover(element, (place) => {
    markSample(sample(place), x.pixel(run.times[sample(place)]));
    return describeSample(run, sample(place));
  });
  element.onclick = (event) => {
    const index = sample(pointer(event, element));
    update(() => goToSample(run, index));
  };
  const quoting = (part, index) => (index % 2 ? html("code", {}, part) : part);
  const summary = run.summary.replace(/^./, (first) => first.toUpperCase());
  byId("outcome").replaceChildren(...summary.split("`").map(quoting));
  byId("outcome").className = run.failed ? "verdict no" : "";
  byId("timeline").replaceChildren(
    element,
    saver("run", () => drawTimeline(run).element),
  );
}

function goToSample(run, index) {
  view.run = run;
  view.sheet = sheetAt(run, index) ?? view.sheet;
  sliceThroughState(run.states[index]);
}

function goToSheet(sheet) {
  view.sheet = sheet;
  if (!view.run || view.run.stages.some((stage) => sheets[stage.sheet] === sheet)) return;
  view.run = runs.find((run) => sheetAt(run, 0) === sheet) ?? view.run;
}

/** Shows the sheet that holds the most of a finding's sets, and a slice through the smallest. */
async function goToFinding(finding) {
  view.finding = finding;
  const score = (sheet) => evidenceIn(sheet).length;
  view.sheet = sheets.reduce((best, sheet) => (score(sheet) > score(best) ? sheet : best));
  await load(view.sheet);
  sliceThroughLayer(evidenceIn(view.sheet)[0].layer);
}

/** Opens on a broken promise, or a finding, or else a run in the sheet with the most to show. */
async function goToOpening() {
  const start = (run) => sheetAt(run, 0) ?? sheets[0];
  const byInterest = (a, b) =>
    b.failed - a.failed ||
    start(a).winning - start(b).winning ||
    start(b).targets.length - start(a).targets.length;
  const [run] = [...runs].sort(byInterest);
  if (findings.length && !run?.failed) await goToFinding(findings[0]);
  else if (run) goToSample(run, 0);
}

function setAxis(side, other, axis) {
  if (view[other] === axis) view[other] = view[side];
  view[side] = axis;
}

/** A choice among `items`, which is hidden if there is only one. */
function selector(id, title, items, nameOf, current, choose) {
  const select = html(
    "select",
    { id },
    items.map((item) => html("option", {}, nameOf(item))),
  );
  select.onchange = () => {
    const item = items[select.selectedIndex];
    update(() => choose(item));
  };
  const element = html("label", {}, html("span", {}, title), select);
  element.hidden = items.length < 2;
  return { element, refresh: () => (select.selectedIndex = items.indexOf(current())) };
}

function slider(axis, index) {
  const input = html("input", { id: `slider-${index}`, type: "range", max: axis.picks.length - 1 });
  const caption = html("span", {});
  // Dragging fires faster than a large map is drawn, so one waiting change serves for all.
  let isWaiting = false;
  input.oninput = () => {
    view.at.set(axis, input.valueAsNumber);
    if (!isWaiting) update(() => (isWaiting = false));
    isWaiting = true;
  };
  const element = html("label", {}, caption, input);
  const refresh = () => {
    element.hidden = !otherAxes().includes(axis);
    input.value = view.at.get(axis);
    caption.textContent = `${axis.name} = ${blockText(axis, view.at.get(axis))}`;
  };
  return { element, refresh };
}

const findings = [...new Set(sheets.flatMap((sheet) => sheet.evidence.map((set) => set.finding)))];
findings.sort((a, b) => a - b);

const axisName = (axis) => axis.name;
const controls = [
  selector(
    "finding",
    "Finding",
    findings,
    (f) => `${f + 1}`,
    () => view.finding,
    goToFinding,
  ),
  selector(
    "sheet",
    maps.selector,
    sheets,
    (sheet) => sheet.label,
    () => view.sheet,
    goToSheet,
  ),
  selector(
    "x",
    "Across",
    axes,
    axisName,
    () => view.x,
    (axis) => setAxis("x", "y", axis),
  ),
  selector(
    "y",
    "Up",
    axes,
    axisName,
    () => view.y,
    (axis) => setAxis("y", "x", axis),
  ),
  ...axes.map(slider),
  selector(
    "shown-input",
    "Input",
    sheets.some((sheet) => sheet.winning > 0) ? [...inputs.keys()] : [],
    (index) => inputs[index].name,
    () => view.input,
    (index) => (view.input = index),
  ),
  selector(
    "run",
    "Run",
    [...runs, undefined],
    (run) => run?.title ?? "none",
    () => view.run,
    (run) => (run ? goToSample(run, 0) : (view.run = undefined)),
  ),
];

byId("controls").append(...controls.map((control) => control.element));
update(goToOpening);
