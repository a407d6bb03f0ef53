// Builds the elements of a stage's parts, and of the overview of one line.

/** The overview shows no more of one stage. */
const MOST_OVERVIEW_ROWS = 40;
const MOST_OVERVIEW_PARTS = 4;

/**
 * @param {Part} part
 * @returns {Element[]}
 */
function partBody(part) {
  /** @type {Element[]} */
  const body = part.note ? [element("p", { class: "note" }, part.note)] : [];
  if (part.rows) body.push(part.rows.length ? new RowsView(part.rows, part.columns).table : element("p", { class: "note" }, "None."));
  if (part.tree?.length) body.push(drawTree(part.tree));
  if (part.picture) body.push(drawGraph(part.picture));
  if (part.steps?.length) body.push(stepper(part.steps));
  if (part.walk) body.push(walker(part.walk));
  return body;
}

/**
 * @param {string} label
 * @param {string[]} texts
 * @param {(position: number) => void} onChoice
 */
function menu(label, texts, onChoice) {
  const made = element("select", { "aria-label": label });
  texts.forEach((text) => made.append(element("option", {}, text)));
  made.addEventListener("change", () => onChoice(made.selectedIndex));
  return made;
}

/**
 * The buttons that go back and forward through so many steps.
 * @param {number} count
 * @param {(step: number) => void} show
 */
function stepControls(count, show) {
  let current = 0;
  const choose = (/** @type {number} */ step) => step >= 0 && step < count && show((current = step));
  const back = element("button", { type: "button", class: "back", "aria-label": "Previous step" }, "←");
  const forward = element("button", { type: "button", class: "forward", "aria-label": "Next step" }, "→");
  back.addEventListener("click", () => choose(current - 1));
  forward.addEventListener("click", () => choose(current + 1));
  const position = element("span", { "aria-live": "polite" });
  return { controls: element("div", { class: "controls" }, back, forward, position), choose, position };
}

/** @param {Part[]} steps */
function stepper(steps) {
  const { controls, choose, position } = stepControls(steps.length, show);
  const list = menu("Step", steps.map((step, at) => `${at + 1}/${steps.length}  ${step.title}`), choose);
  const view = element("div", { class: "step" });
  /** @param {number} step */
  function show(step) {
    const hadFocus = view.contains(document.activeElement);
    list.selectedIndex = step;
    view.replaceChildren(...partBody(steps[step]));
    if (hadFocus) (view.querySelector("table") ?? list).focus({ preventScroll: true });
  }
  position.replaceWith(list);
  choose(0);
  return element("div", { class: "steps" }, controls, view);
}

/**
 * What a part has of the chosen line, if it is a part that can be cut so.
 * @param {Part} part
 * @returns {Part[]}
 */
function excerpt({ title, columns, rows, tree }) {
  const own = rows?.filter((row) => row[0] === chosen.line) ?? [];
  if (own.length) {
    const note = own.length > MOST_OVERVIEW_ROWS ? `The first ${MOST_OVERVIEW_ROWS} rows of ${own.length}.` : undefined;
    return [{ title, function: "", note, columns, rows: own.slice(0, MOST_OVERVIEW_ROWS) }];
  }
  /** @type {number[]} The depths of the kept nodes that are above the current one. */
  const above = [];
  /** @type {TreeNode[]} */
  const kept = [];
  for (const [line, depth, label, detail] of tree ?? []) {
    while (above.length && above[above.length - 1] >= depth) above.pop();
    if (line === chosen.line) kept.push([line, above.push(depth) - 1, label, detail]);
  }
  return kept.length ? [{ title, function: "", tree: kept }] : [];
}

/**
 * The chosen line in every stage that has something of it.
 * @param {Stage[]} stages
 * @param {(stage: Stage) => void} open
 */
function overview(stages, open) {
  const sections = stages.flatMap((stage) => {
    const parts = stage.parts.flatMap(excerpt).slice(0, MOST_OVERVIEW_PARTS);
    return parts.map((part) => {
      const link = element("button", { type: "button" }, stage.name);
      link.addEventListener("click", () => open(stage));
      const heading = element("h2", {}, link, element("small", {}, part.title));
      return element("section", { "data-stage": stage.name }, heading, ...partBody(part));
    });
  });
  const invitation = "Choose a line of the source to follow it through every stage, or open a stage above.";
  const about = !chosen.line ? invitation : `Line ${chosen.line}${sections.length ? ", stage by stage." : " leaves nothing in any stage."}`;
  return [element("p", { class: "about" }, about), ...sections];
}
