// A trace that is stepped through beside its picture.

/** @param {Walk} walk */
function walker({ trace, scene, active }) {
  const view = new RowsView(trace.rows ?? [], trace.columns);
  const pictures = partBody(scene);
  const nodes = pictures.flatMap((picture) => [...picture.querySelectorAll("g.node")]);
  /** The step at which each node of a tree appears. */
  const births = new Map(scene.tree ? active.flatMap((lit, step) => lit.map((node) => /** @type {const} */ ([node, step]))).reverse() : []);
  const { controls, choose, position } = stepControls(active.length, show);
  const pane = element("div", { class: "trace" }, view.table);
  /** @param {number} step */
  function show(step) {
    position.textContent = `${step + 1}/${active.length}`;
    nodes.forEach((node, at) => {
      node.classList.toggle("current", active[step].includes(at));
      node.classList.toggle("future", (births.get(at) ?? 0) > step);
    });
    view.table.querySelector(".current")?.classList.remove("current");
    const row = view.moveTo(step);
    row.classList.add("current");
    pane.scrollTop = row.offsetTop - pane.clientHeight / 2;
  }
  view.table.addEventListener("click", ({ target }) => {
    const row = target instanceof Element ? target.closest("tbody tr") : null;
    if (row instanceof HTMLTableRowElement) choose(view.positionOf(row));
  });
  choose(0);
  return element("div", { class: "steps walk" }, controls, pane, ...pictures);
}
