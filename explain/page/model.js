// The data that `render/page.rs` writes, and what the other scripts share. A line of 0 is no line.

/** @typedef {[line: number, mark: number, ...cells: string[]]} Row */
/** @typedef {[line: number, depth: number, label: string, detail: string]} TreeNode */
/** @typedef {{title: string, isNumeric: boolean}} Column */
/** @typedef {{x: number, y: number, width: number, height: number}} Box The point is its centre. */
/** @typedef {Box & {shape: string, label: string, line: number, rows: Row[]}} GraphNode */
/**
 * @typedef {object} Picture
 * @property {number} width
 * @property {number} height
 * @property {GraphNode[]} nodes
 * @property {{curve: string, isReversed: boolean}[]} edges
 * @property {{x: number, y: number, text: string}[]} labels
 */
/**
 * @typedef {object} Part
 * @property {string} title
 * @property {string} function Empty if it is about the whole file.
 * @property {string} [note]
 * @property {Column[]} [columns] Rows without them are a listing.
 * @property {Row[]} [rows]
 * @property {TreeNode[]} [tree]
 * @property {Picture} [picture]
 * @property {Part[]} [steps]
 * @property {Walk} [walk]
 */
/** @typedef {{trace: Part, scene: Part, active: number[][]}} Walk `active` has each step's nodes. */
/** @typedef {{name: string, about: string, parts: Part[]}} Stage */
/** @typedef {{title: string, source: string[] | null, stages: Stage[]}} StudyReport */

/** What the reader has chosen. */
const chosen = { line: 0, stage: 0, function: "" };

/** @param {string} id */
function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @template {Element} E
 * @param {E} made
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children Strings become text, never markup.
 */
function filled(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * Makes an element one of a source line's, which lights with it and chooses it.
 * @template {Element} E
 * @param {E} item
 * @param {number} line
 */
function linked(item, line) {
  if (line) item.setAttribute("data-line", String(line));
  if (line && line === chosen.line) item.classList.add("lit");
  return item;
}

/**
 * @param {Part} part
 * @param {number} line
 * @returns {boolean}
 */
function mentions(part, line) {
  const inRows = (/** @type {(Row | TreeNode)[] | undefined} */ rows) => rows?.some((row) => row[0] === line) ?? false;
  const inPicture = part.picture?.nodes.some((node) => node.line === line || inRows(node.rows));
  return inRows(part.rows) || inRows(part.tree) || inPicture || (part.walk ? [part.walk.trace] : (part.steps ?? [])).some((step) => mentions(step, line));
}
