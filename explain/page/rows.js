// Tables and listings. Rows are built in chunks, as they come near the screen, so a long table costs little.

const CHUNK_ROWS = 100;
const ROW_HEIGHT = 19;
/** In characters; a longer cell wraps. */
const WIDEST_COLUMN = 56;
const MARK_CLASSES = ["", "added", "removed", "changed"];
const MARK_SIGNS = ["  ", " +", " -", " *"];

/** @type {WeakMap<Element, RowsView>} */
const viewOfTable = new WeakMap();

class RowsView {
  /**
   * @param {Row[]} rows
   * @param {Column[]} [columns]
   */
  constructor(rows, columns) {
    this.rows = rows;
    this.columns = columns;
    /** The row that the keyboard is on. */
    this.cursor = -1;
    this.hasMarks = rows.some((row) => row[1] !== 0);
    this.hasLines = rows.some((row) => row[0] !== 0);
    this.table = element("table", { class: columns ? "table" : "listing" }, this.columnWidths());
    if (this.hasLines) this.table.tabIndex = 0;
    if (columns) {
      const titles = columns.map((it) => element("th", { class: it.isNumeric ? "numeric" : "" }, it.title));
      const margin = this.hasMargin() ? [element("th", { class: "margin" }, this.hasLines ? "line" : "")] : [];
      this.table.append(element("thead", {}, element("tr", {}, ...margin, ...titles)));
    }
    /** @type {HTMLTableSectionElement[]} */
    this.chunks = [];
    this.addChunks();
    this.table.style.width = `${[...this.table.querySelectorAll("col")].reduce((sum, it) => sum + parseInt(it.style.width), 0)}ch`;
    viewOfTable.set(this.table, this);
  }

  hasMargin() {
    return this.hasLines || this.hasMarks;
  }

  columnWidths() {
    const widths = this.columns?.map((column) => column.title.length) ?? [1];
    let lastLine = 1000;
    for (const [line, , ...cells] of this.rows) {
      lastLine = Math.max(lastLine, line);
      cells.forEach((cell, at) => (widths[at] = Math.max(widths[at], cell.length)));
    }
    const limited = widths.map((width) => Math.min(width, this.columns ? WIDEST_COLUMN : 400));
    if (this.hasMargin()) limited.unshift((this.hasLines ? String(lastLine).length : 0) + (this.hasMarks ? 2 : 0));
    return element("colgroup", {}, ...limited.map((width) => element("col", { style: `width: ${width + 3}ch` })));
  }

  addChunks() {
    const watcher = new IntersectionObserver((entries) => {
      for (const entry of entries.filter((it) => it.isIntersecting)) {
        const chunk = this.chunks.findIndex((it) => it === entry.target);
        [chunk - 1, chunk, chunk + 1].forEach((near) => this.fill(near));
      }
    });
    for (let first = 0; first < this.rows.length; first += CHUNK_ROWS) {
      const height = Math.min(CHUNK_ROWS, this.rows.length - first) * ROW_HEIGHT;
      const chunk = element("tbody", { class: "pending" }, element("tr", { style: `height: ${height}px` }, element("td")));
      this.chunks.push(this.table.appendChild(chunk));
      if (this.rows.length > CHUNK_ROWS) watcher.observe(chunk);
    }
    this.fill(0);
  }

  /** @param {number} number */
  fill(number) {
    const chunk = this.chunks[number];
    if (!chunk?.classList.contains("pending")) return;
    chunk.classList.remove("pending");
    chunk.replaceChildren(...this.rows.slice(number * CHUNK_ROWS, (number + 1) * CHUNK_ROWS).map((it) => this.row(it)));
  }

  /** @param {Row} row */
  row([line, mark, ...cells]) {
    const made = element("tr", { class: MARK_CLASSES[mark] });
    if (this.hasMargin()) made.append(element("td", { class: "margin" }, `${line || ""}${this.hasMarks ? MARK_SIGNS[mark] : ""}`));
    made.append(...cells.map((cell, at) => element("td", this.columns?.[at].isNumeric ? { class: "numeric" } : {}, cell)));
    return linked(made, line);
  }

  /**
   * Puts the cursor on a row, and gives its element.
   * @param {number} position
   */
  moveTo(position) {
    const chunk = Math.floor(position / CHUNK_ROWS);
    [chunk - 1, chunk, chunk + 1].forEach((near) => this.fill(near));
    this.table.querySelector(".cursor")?.classList.remove("cursor");
    const row = this.chunks[chunk].rows[position % CHUNK_ROWS];
    row.classList.add("cursor");
    this.cursor = position;
    return row;
  }

  /** The element of the chosen line's first row, if there is one. */
  firstLit() {
    const position = chosen.line ? this.rows.findIndex((row) => row[0] === chosen.line) : -1;
    return position < 0 ? undefined : this.moveTo(position);
  }

  /** @param {HTMLTableRowElement} row */
  positionOf(row) {
    return this.chunks.findIndex((chunk) => chunk === row.parentElement) * CHUNK_ROWS + row.sectionRowIndex;
  }

  /**
   * Moves the cursor by about so many rows, to one that has a line, and gives that line.
   * @param {number} distance
   */
  advance(distance) {
    let position = Math.max(0, Math.min(this.rows.length - 1, this.cursor + distance));
    while (this.rows[position]?.[0] === 0) position += Math.sign(distance);
    if (!this.rows[position]) return 0;
    bringIntoView(this.moveTo(position));
    return this.rows[position][0];
  }
}

/**
 * Scrolls an item's pane, only if the item is out of sight.
 * @param {Element | null | undefined} item
 */
function bringIntoView(item) {
  const pane = item?.closest("main > section");
  if (!item || !pane) return;
  const [inner, outer] = [item.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top + 2 * ROW_HEIGHT || inner.bottom > outer.bottom - ROW_HEIGHT) {
    pane.scrollTop += inner.top - outer.top - outer.height / 3;
  }
  if (item instanceof SVGElement && (inner.left < outer.left || inner.right > outer.right)) {
    pane.scrollLeft += inner.left - outer.left - outer.width / 3;
  }
}
