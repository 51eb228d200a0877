// SPDX-License-Identifier: MIT
// The tree, with subtrees that fold, and the panel for the chosen rack.

const racks = data.racks.map(([name, [parent, load, first, last], routing, partners], position) =>
  ({ name, parent, load, first, last, routing, partners, id: position + 1, children: [], open: false }));
for (const rack of racks) {
  rack.parent = racks[rack.parent];
  rack.parent?.children.push(rack);
}
// A link's load and state are kept with the rack at its lower end.
const lowerEnd = (a, b) => (a.parent === b ? a : b);
for (const [a, b] of data.changes?.add ?? []) lowerEnd(racks[a], racks[b]).newLink = true;

// The root is often at the tree's edge, so the drawing spreads from its centre: each rack has one
// neighbour `inward`, the others `outward`, and `beyond` counts all the racks that way.
const sizeOf = (rack) => rack.last - rack.first + 1;
const centre = racks.filter((rack) => 2 * sizeOf(rack) > racks.length).sort((a, b) => sizeOf(a) - sizeOf(b))[0];
for (const rack of racks) Object.assign(rack, { inward: rack.parent, outward: rack.children, beyond: sizeOf(rack) - 1 });
for (let rack = centre, inward; rack; inward = rack, rack = rack.parent) {
  rack.inward = inward;
  rack.outward = [...rack.children, rack.parent].filter((other) => other && other !== inward);
  rack.beyond = racks.length - 1 - (inward ? sizeOf(inward) : 0);
}

const mostLoad = racks.reduce((most, rack) => Math.max(most, rack.load), 0);
let chosen = centre;

const ROW = racks.length > 24 ? 26 : 44, COLUMN_GAP = racks.length > 24 ? 64 : 96;
const OPENING_ROWS = 26, OPENING_RACKS = 80, MOST_REMOVED_SHOWN = 40;

// Opens the largest subtrees first, for as long as the drawing fits its frame.
function foldToFit() {
  for (const rack of racks) rack.open = false;
  const folded = [centre];
  for (let shown = 1; shown < OPENING_RACKS; ) {
    const largest = folded.reduce((a, b) => (b.beyond > a.beyond ? b : a));
    const rows = folded.length + largest.outward.length - 1;
    if (!largest.outward.length || (largest !== centre && rows > OPENING_ROWS)) break;
    largest.open = true;
    shown += largest.outward.length;
    folded.splice(folded.indexOf(largest), 1, ...largest.outward);
  }
}

function labelWidth(name) {
  return [...name].reduce((width, letter) => width + (letter >= "\u0800" ? 16 : 8), 14);
}

// A box for each rack that shows. No recursion: a tree may be thousands of levels deep.
function layOut() {
  const boxes = new Map(), widest = [];
  let rows = 0;
  for (const stack = [[centre, 0]]; stack.length; ) {
    const [rack, depth] = stack.pop();
    const box = { depth, width: labelWidth(rack.name), y: ROW * (rows + 0.8) };
    boxes.set(rack, box);
    widest[depth] = Math.max(widest[depth] ?? 0, box.width);
    if (rack.open) stack.push(...rack.outward.map((child) => [child, depth + 1]).reverse());
    else rows++;
  }
  const columns = [14];
  widest.forEach((width, depth) => columns.push(columns[depth] + width + COLUMN_GAP));
  for (const [rack, box] of [...boxes].reverse()) {
    box.x = columns[box.depth];
    if (rack.open) box.y = (boxes.get(rack.outward[0]).y + boxes.get(rack.outward.at(-1)).y) / 2;
  }
  return { boxes, width: columns.at(-1) + 44, height: ROW * (rows + 0.6) };
}

function drawLink(rack, from, to) {
  const middle = to.x - COLUMN_GAP / 2;
  const link = svg("path", {
    class: rack.newLink ? "link add" : "link",
    "stroke-width": 1 + (mostLoad ? (9 * rack.load) / mostLoad : 0),
    d: `M${from.x + from.width} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.x} ${to.y}`,
  }, svg("title", {}, `${rack.parent.name} – ${rack.name}: ${formatNumber(rack.load)} ${data.unit}`));
  return rack.newLink ? [link, svg("text", { x: to.x - 13, y: to.y - 6 }, "+")] : [link];
}

// Too many would hide the tree, so then only the chosen rack's show.
function drawRemoved(boxes) {
  let links = (data.changes?.remove ?? []).map(([a, b]) => [racks[a], racks[b]])
    .filter((ends) => ends.every((rack) => boxes.has(rack)));
  if (links.length > MOST_REMOVED_SHOWN) links = links.filter((ends) => ends.includes(chosen));
  return links.map((ends) => {
    const [a, b] = ends.map((rack) => boxes.get(rack));
    const ax = a.x + a.width / 2, bx = b.x + b.width / 2;
    return svg("path", { class: "link remove", d: `M${ax} ${a.y}Q${Math.max(ax, bx) + COLUMN_GAP} ${(a.y + b.y) / 2} ${bx} ${b.y}` },
      svg("title", {}, `remove ${ends[0].name} – ${ends[1].name}`));
  });
}

function pressable(key, action) {
  const keydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    action();
    document.querySelector(`[data-key="${key}"]`).focus();
  };
  return { role: "button", tabindex: 0, "data-key": key, click: action, keydown };
}

function drawRack(rack, { x, y, width }) {
  const node = svg("g", { class: rack === chosen ? "node chosen" : "node", ...pressable(`rack-${rack.id}`, () => choose(rack)) },
    svg("rect", { x, y: y - 10, width, height: 20, rx: 4 }),
    svg("text", { x: x + width / 2, y: y + 4 }, rack.name));
  if (!rack.outward.length) return [node];
  const toggle = () => {
    rack.open = !rack.open;
    drawTree();
  };
  const fold = svg("g", { class: "fold", "aria-expanded": rack.open, ...pressable(`fold-${rack.id}`, toggle) },
    svg("title", {}, rack.open ? "Fold" : "Unfold"),
    svg("circle", { cx: x + width + 8, cy: y, r: 7 }),
    svg("text", { x: x + width + 8, y: y + 4 }, rack.open ? "‹" : "›"));
  const count = svg("text", { class: "note", x: x + width + 20, y: y + 4 }, `${formatNumber(rack.beyond)} more`);
  return rack.open ? [node, fold] : [node, fold, count];
}

function drawTree() {
  const { boxes, width, height } = layOut();
  const shown = [...boxes];
  byId("tree").replaceChildren(svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` },
    drawRemoved(boxes),
    shown.slice(1).flatMap(([rack, box]) => drawLink(lowerEnd(rack, rack.inward), boxes.get(rack.inward), box)),
    shown.flatMap(([rack, box]) => drawRack(rack, box))));
}

function rackButton(rack) {
  return html("button", { class: "rack", click: () => reveal(rack) }, rack.name);
}

function describeChosen() {
  const rack = chosen;
  const routing = Array.from({ length: data.k - 1 }, (_, i) => rack.routing[i] ?? rack.routing.at(-1));
  const run = ({ first, last }) => (first === last ? `${first}` : `${first}–${last}`);
  const hops = rack.children.map((child) => [run(child), rackButton(child)]);
  if (rack.parent) hops.push(["any other", rackButton(rack.parent)]);
  byId("rack").replaceChildren(
    html("h3", {}, rack.name),
    html("p", {}, `Identifier ${rack.id}, range ${run(rack)}${rack.parent ? "" : "; the root"}`),
    html("p", { id: "routing" }, `Routing array [${routing.join(", ")}]`),
    table(["destination", "goes to"], hops),
    html("h3", {}, "Heaviest partners"),
    rack.partners.length
      ? table(["rack", `#${data.unit}`, "#hops"], rack.partners,
        ([, partner, weight, distance]) => [rackButton(racks[partner]), formatNumber(weight), `${distance}`])
      : html("p", { class: "note" }, "No traffic with other racks."));
}

function choose(rack) {
  chosen = rack;
  for (let inner = rack.inward; inner; inner = inner.inward) inner.open = true;
  drawTree();
  describeChosen();
}

function reveal(rack) {
  choose(rack);
  document.querySelector(".chosen").scrollIntoView({ block: "nearest", inline: "center" });
}

function find(text) {
  const wanted = text.trim().toLowerCase();
  const matches = wanted ? racks.filter((rack) => rack.name.toLowerCase().includes(wanted)) : [];
  byId("found").textContent = wanted ? `${formatNumber(matches.length)} found` : "";
  if (!matches.length) return;
  foldToFit();
  reveal(matches.find((rack) => rack.name.toLowerCase() === wanted) ?? matches[0]);
}

function showTree() {
  const reset = () => {
    foldToFit();
    choose(centre);
  };
  byId("wiring").hidden = false;
  byId("find").addEventListener("input", (event) => find(event.target.value));
  byId("refold").addEventListener("click", reset);
  reset();
}
