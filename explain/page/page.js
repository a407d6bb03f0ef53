// The page as a whole: the source beside one stage, and the choices that link them.

/** @type {StudyReport} */
const report = JSON.parse(byId("data").textContent ?? "");
const stagePane = byId("stage");
/** @type {Stage} */
const OVERVIEW = { name: "overview", about: "", parts: [] };
const tabs = report.source && report.stages.length > 1 ? [OVERVIEW, ...report.stages] : report.stages;
const tabButtons = tabs.map((stage) => element("button", { type: "button", role: "tab", "data-stage": stage.name }, stage.name));
const sourceView = new RowsView((report.source ?? []).map((text, position) => [position + 1, 0, text]));

/** @param {Stage} stage */
function functionsOf(stage) {
  return [...new Set(stage.parts.map((part) => part.function))].filter((name) => name);
}

/** A stage shows one function at a time, and follows the chosen line to another. Gives whether it did. */
function followLine() {
  const own = tabs[chosen.stage].parts.filter((part) => part.function && chosen.line && mentions(part, chosen.line));
  if (!own.length || own.some((part) => part.function === chosen.function)) return false;
  chosen.function = own[0].function;
  return true;
}

function showStage() {
  const stage = tabs[chosen.stage];
  stagePane.setAttribute("aria-label", stage.name);
  stagePane.scrollTo(0, 0);
  if (stage === OVERVIEW) return stagePane.replaceChildren(...overview(report.stages, (it) => chooseStage(tabs.indexOf(it))));
  stagePane.replaceChildren(element("p", { class: "about" }, stage.about));
  const functions = functionsOf(stage);
  const shown = functions.includes(chosen.function) ? chosen.function : functions[0];
  if (functions.length) {
    const list = menu("Function", functions, (position) => {
      chosen.function = functions[position];
      showStage();
      stagePane.querySelector("select")?.focus();
    });
    list.selectedIndex = functions.indexOf(shown);
    stagePane.append(element("label", { class: "controls" }, "Function", list));
  }
  for (const part of stage.parts.filter((it) => !it.function || it.function === shown)) {
    stagePane.append(element("section", {}, part.title ? element("h2", {}, part.title) : "", ...partBody(part)));
  }
}

function revealLit() {
  const inTables = [...stagePane.querySelectorAll("table")].map((table) => viewOfTable.get(table)?.firstLit());
  bringIntoView(stagePane.querySelector(".lit") ?? inTables.find((row) => row));
}

/** @param {number} position */
function chooseStage(position) {
  if (!tabs[position]) return;
  const hadFocus = stagePane.contains(document.activeElement) || byId("stages").contains(document.activeElement);
  chosen.stage = position;
  tabButtons.forEach((button, at) => {
    button.setAttribute("aria-selected", String(at === position));
    button.tabIndex = at === position ? 0 : -1;
  });
  tabButtons[position].scrollIntoView({ block: "nearest", inline: "nearest" });
  if (hadFocus) tabButtons[position].focus();
  followLine();
  showStage();
  if (tabs[position] !== OVERVIEW) revealLit();
}

/**
 * @param {number} line
 * @param {Element} from The pane that it was chosen in stays as it is.
 */
function chooseLine(line, from) {
  if (!line) return;
  chosen.line = line;
  document.querySelectorAll(".lit").forEach((item) => item.classList.remove("lit"));
  document.querySelectorAll(`[data-line="${line}"]`).forEach((item) => item.classList.add("lit"));
  tabs.forEach((stage, at) => tabButtons[at].classList.toggle("has-lit", stage.parts.some((part) => mentions(part, line))));
  byId("status").textContent = `Line ${line}: ${report.source?.[line - 1] ?? ""}`;
  bringIntoView(sourceView.firstLit());
  if (stagePane.contains(from)) return;
  if (tabs[chosen.stage] === OVERVIEW) return showStage();
  if (followLine()) showStage();
  revealLit();
}

/** @param {MouseEvent} event */
function onClick({ target }) {
  const item = target instanceof Element ? target.closest("[data-line]") : null;
  if (!item) return;
  const view = viewOfTable.get(item.closest("table") ?? item);
  if (view && item instanceof HTMLTableRowElement) view.moveTo(view.positionOf(item));
  chooseLine(Number(item.getAttribute("data-line")), item);
}

/** @type {Record<string, number | undefined>} */
const ROW_KEYS = { ArrowUp: -1, ArrowDown: 1, PageUp: -20, PageDown: 20, Home: -Infinity, End: Infinity };

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { key, target } = event;
  if (!(target instanceof Element) || target instanceof HTMLSelectElement || event.metaKey || event.ctrlKey !== event.altKey) return;
  const distance = ROW_KEYS[key];
  const sideways = { ArrowLeft: -1, ArrowRight: 1 }[key];
  const steps = target.closest(".steps") ?? stagePane.querySelector(".steps");
  const view = viewOfTable.get(target) ?? (target !== stagePane && report.source ? sourceView : undefined);
  if (key === "[" || key === "]") {
    chooseStage(chosen.stage + (key === "[" ? -1 : 1));
  } else if (sideways && steps) {
    steps.querySelector(sideways < 0 ? ".back" : ".forward")?.dispatchEvent(new MouseEvent("click"));
  } else if (sideways && target.role === "tab") {
    chooseStage(chosen.stage + sideways);
  } else if (distance && view) {
    chooseLine(view.advance(distance), view.table);
  } else {
    return;
  }
  event.preventDefault();
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

document.title = `${report.title} · Lathe`;
byId("title").textContent = report.title;
byId("source").append(sourceView.table);
byId("source").hidden = !report.source;
byId("stages").append(...tabButtons);
tabButtons.forEach((button, position) => button.addEventListener("click", () => chooseStage(position)));
byId("theme").addEventListener("click", switchTheme);
document.addEventListener("click", onClick);
document.addEventListener("keydown", onKey);
chooseStage(0);
