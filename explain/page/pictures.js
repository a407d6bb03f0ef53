// Draws trees and graphs as SVG. Graphs arrive laid out; a tree is laid out here, leaves first.

/** As in `render/layout.rs`. */
const CHARACTER_WIDTH = 7.3;
const LINE_HEIGHT = 16;
/** A larger tree is indented text. */
const MOST_DRAWN_NODES = 1500;

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Box} box
 * @param {number} radius
 */
function outline({ x, y, width, height }, radius) {
  return shape("rect", { class: "shape", x: x - width / 2, y: y - height / 2, width, height, rx: radius });
}

/** @param {Picture} picture */
function drawGraph({ width, height, nodes, edges, labels }) {
  const drawing = shape("svg", { class: "picture", width, height, role: "img", "aria-label": "Graph" });
  for (const edge of edges) {
    drawing.append(shape("path", { d: edge.curve, [edge.isReversed ? "marker-start" : "marker-end"]: "url(#head)" }));
  }
  drawing.append(...nodes.map(drawGraphNode), ...labels.map(({ x, y, text }) => shape("text", { class: "label", x, y }, text)));
  return drawing;
}

/** @param {GraphNode} node */
function drawGraphNode(node) {
  const { x, width, height } = node;
  const group = linked(shape("g", { class: "node" }), node.line);
  const ring = (/** @type {number} */ inset) =>
    shape("ellipse", { class: "shape", cx: x, cy: node.y, rx: width / 2 - inset, ry: height / 2 - inset });
  if (node.shape === "Box") group.append(outline(node, 4));
  if (node.shape.endsWith("Round")) group.append(ring(0));
  if (node.shape === "DoubleRound") group.append(ring(4));
  let y = node.y - (node.rows.length * LINE_HEIGHT) / 2;
  group.append(shape("text", { class: "name", x, y }, node.label));
  for (const [line, , text] of node.rows) {
    y += LINE_HEIGHT;
    if (node.shape !== "Box") {
      group.append(shape("text", { x, y }, text));
      continue;
    }
    const band = shape("rect", { x: x - width / 2 + 1, y: y - LINE_HEIGHT / 2, width: width - 2, height: LINE_HEIGHT });
    group.append(linked(shape("g", { class: "row" }, band, shape("text", { x: x - width / 2 + 10, y }, text)), line));
  }
  return group;
}

/**
 * Each subtree gets a band across the direction of growth, as broad as its children's bands together.
 * @param {TreeNode[]} tree
 * @param {boolean} isSideways
 */
function placeTree(tree, isSideways) {
  /** @type {number[]} */
  const path = [];
  const nodes = tree.map(([, depth, label, detail], position) => {
    path.length = depth;
    path.push(position);
    const characters = isSideways ? label.length + (detail ? detail.length + 1 : 0) : Math.max(label.length, detail.length);
    const [width, height] = [characters * CHARACTER_WIDTH + 14, detail && !isSideways ? 36 : 20];
    return { x: 0, y: 0, width, height, parent: path[depth - 1] ?? -1, band: 0, needed: 0, next: 0 };
  });
  for (const node of [...nodes].reverse()) {
    node.band = Math.max(node.needed, isSideways ? node.height + 4 : node.width + 10);
    if (node.parent >= 0) nodes[node.parent].needed += node.band;
  }
  const top = { next: 0, x: -20, y: -34, width: 0 };
  for (const node of nodes) {
    const parent = nodes[node.parent] ?? top;
    const middle = parent.next + node.band / 2;
    node.next = middle - node.needed / 2;
    parent.next += node.band;
    [node.x, node.y] = isSideways ? [parent.x + parent.width / 2 + 22 + node.width / 2, middle] : [middle, parent.y + 54];
  }
  const reach = (/** @type {(box: Box) => number} */ edge) => Math.max(...nodes.map(edge)) + 6;
  return { nodes, width: reach((it) => it.x + it.width / 2), height: reach((it) => it.y + it.height / 2) };
}

/** @param {TreeNode[]} tree */
function drawTree(tree) {
  if (tree.length > MOST_DRAWN_NODES) {
    const rows = tree.map(([line, depth, label, detail]) => {
      return /** @type {Row} */ ([line, 0, "│ ".repeat(Math.min(depth, 100)) + label + (detail ? ` : ${detail}` : "")]);
    });
    return new RowsView(rows).table;
  }
  const isSideways = placeTree(tree, false).width > byId("stage").clientWidth;
  const { nodes, width, height } = placeTree(tree, isSideways);
  const drawing = shape("svg", { class: "picture", width, height, role: "img", "aria-label": "Tree" });
  nodes.forEach((node, position) => {
    const [line, , label, detail] = tree[position];
    const { x, y } = node;
    const parent = nodes[node.parent];
    if (parent) {
      const sideways = `M${parent.x + parent.width / 2},${parent.y}h11V${y}h11`;
      const upright = `M${parent.x},${parent.y + parent.height / 2}L${x},${y - node.height / 2}`;
      drawing.append(shape("path", { d: isSideways ? sideways : upright }));
    }
    const quiet = isSideways ? shape("tspan", { class: "detail" }, ` ${detail}`) : shape("tspan", { class: "detail", x, dy: 15 }, detail);
    const text = shape("text", { x, y: detail && !isSideways ? y - 7 : y }, label, detail ? quiet : "");
    drawing.append(linked(shape("g", { class: "node" }, outline(node, 6), text), line));
  });
  return drawing;
}
