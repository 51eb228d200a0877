// SPDX-License-Identifier: MIT
// The tree, with subtrees that fold, the shortcuts over it, and the panel for the chosen rack.

// The root is often at the tree's edge, so the drawing spreads from its centre: each rack has one
// neighbour `inward`, the others `outward`, and `beyond` counts all the racks that way.
const centre = racks.filter((rack) => 2 * rack.size > racks.length).sort((a, b) => a.size - b.size)[0];
for (const rack of racks) Object.assign(rack, { inward: rack.parent, outward: rack.children, beyond: rack.size - 1 });
for (let rack = centre, inward; rack; inward = rack, rack = rack.parent) {
  rack.inward = inward;
  rack.outward = [...rack.children, rack.parent].filter((other) => other && other !== inward);
  rack.beyond = racks.length - 1 - (inward ? inward.size : 0);
}

let chosen = centre;

const [ROW, COLUMN_GAP] = racks.length > 24 ? [26, 64] : innerWidth < 800 ? [44, 44] : [64, 130];
const OPENING_ROWS = 26, OPENING_RACKS = 80, MOST_ARCS = 24, WIDEST_ARC = 280;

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

const foldNote = (rack) => `${formatNumber(rack.beyond)} more`;

function labelWidth(name) {
  return [...name].reduce((width, letter) => width + (letter >= "\u0800" ? 16 : 8), 14);
}

// A box for each rack that shows. No recursion: a tree may be thousands of levels deep.
function layOut() {
  const boxes = new Map(), widest = [];
  let rows = 0;
  for (const stack = [[centre, 0]]; stack.length; ) {
    const [rack, depth] = stack.pop();
    const note = rack.open || !rack.outward.length ? 0 : 8 + labelWidth(foldNote(rack));
    const box = { depth, width: labelWidth(rack.name), note, y: ROW * (rows + 0.8) };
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
  return { boxes, width: columns.at(-1) + (shortcuts.length ? Math.min(WIDEST_ARC, (ROW * rows) / 3) : 44), height: ROW * (rows + 0.6) };
}

function drawLink(link, d) {
  const near = link.shortcut && (link.a === chosen || link.b === chosen);
  const kinds = [link.shortcut && "shortcut", link.added && "add", near && "near"];
  return svg("path", {
    class: ["link", ...kinds.filter(Boolean)].join(" "), d,
    "stroke-width": 1 + (link.load && ((shortcuts.length > MOST_ARCS ? 4 : 9) * link.load) / byLoad[0].load),
  }, svg("title", {}, `${link.a.name} – ${link.b.name}: ${formatTraffic(link.load)}`));
}

function drawBranch(rack, boxes) {
  const link = (rack.parent === rack.inward ? rack : rack.inward).above;
  const from = boxes.get(rack.inward), to = boxes.get(rack), middle = to.x - COLUMN_GAP / 2;
  const path = drawLink(link, `M${from.x + from.width} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.x} ${to.y}`);
  return link.added ? [path, svg("text", { x: to.x - 13, y: to.y - 6 }, "+")] : [path];
}

// An end that is folded away is drawn at the rack that hides it. Too many arcs would hide the tree,
// so past the first few only the chosen rack's show. Returns [link, path] pairs.
function arcsOf(candidates, boxes) {
  const boxOf = (rack) => {
    while (!boxes.has(rack)) rack = rack.inward;
    return boxes.get(rack);
  };
  const arcs = [], beside = new Map();
  for (const link of candidates) {
    if (arcs.length >= MOST_ARCS && link.a !== chosen && link.b !== chosen) continue;
    const a = boxOf(link.a), b = boxOf(link.b), ax = a.x + a.width + a.note, bx = b.x + b.width + b.note;
    if (a === b) continue;
    const key = [ax, a.y, bx, b.y].sort().join(), earlier = beside.get(key) ?? 0;
    beside.set(key, earlier + 1);
    const turn = Math.max(ax, bx) + Math.min(WIDEST_ARC, 34 + Math.abs(a.y - b.y) / 2 + 14 * earlier);
    // Between racks of one row, an arc must leave that row to be seen.
    const lift = Math.abs(a.y - b.y) < ROW / 2 ? ROW * (0.7 + 0.2 * earlier) : 0;
    arcs.push([link, lift
      ? `M${a.x + a.width / 2} ${a.y}Q${(ax + b.x) / 2} ${a.y + 2 * lift} ${b.x + b.width / 2} ${b.y}`
      : `M${ax} ${a.y}C${turn} ${a.y} ${turn} ${b.y} ${bx} ${b.y}`]);
  }
  return arcs;
}

const removedLinks = (data.changes?.remove ?? []).map(([a, b]) => ({ a: rackNamed.get(a), b: rackNamed.get(b) }))
  .filter(({ a, b }) => a && b);

function drawRemoved(boxes) {
  return arcsOf(removedLinks.filter(({ a, b }) => boxes.has(a) && boxes.has(b)), boxes).map(([{ a, b }, d]) =>
    svg("path", { class: "link remove", d }, svg("title", {}, `remove ${a.name} – ${b.name}`)));
}

function drawShortcuts(boxes) {
  const arcs = byId("show-shortcuts").checked ? arcsOf(shortcuts, boxes) : [];
  byId("drawn").textContent = arcs.length && arcs.length < shortcuts.length
    ? `${formatNumber(arcs.length)} of ${formatNumber(shortcuts.length)} shortcuts are drawn: the busiest, and those of the chosen rack. One that leads into a folded part ends at its fold.`
    : "";
  return arcs.flatMap(([link, d]) => {
    const path = drawLink(link, d), { x, y } = path.getPointAtLength(path.getTotalLength() / 2);
    return link.added ? [path, svg("text", { x: x + 2, y: y + 4 }, "+")] : [path];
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
  const count = svg("text", { class: "note", x: x + width + 20, y: y + 4 }, foldNote(rack));
  return rack.open ? [node, fold] : [node, fold, count];
}

function drawTree() {
  const { boxes, width, height } = layOut();
  const shown = [...boxes];
  byId("tree").replaceChildren(svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` },
    drawRemoved(boxes),
    shown.slice(1).flatMap(([rack]) => drawBranch(rack, boxes)),
    drawShortcuts(boxes),
    shown.flatMap(([rack, box]) => drawRack(rack, box))));
}

function rackButton(rack) {
  return html("button", { class: "rack", click: () => reveal(rack) }, rack.name);
}

function describeForwarding(rack) {
  const run = (range) => [...new Set(range)].join("–");
  const routing = Array.from({ length: data.k - 1 }, (_, i) => rack.routing[i] ?? rack.routing.at(-1));
  const hops = rack.children.map((child) => [run(rangeOf(child)), rackButton(child)]);
  if (rack.parent) hops.push(["any other", rackButton(rack.parent)]);
  return [
    html("h3", {}, shortcuts.length ? "Forwarding by the tree alone" : "Forwarding"),
    html("p", {}, `Identifier ${rack.id}, range ${run(rangeOf(rack))}${rack.parent ? "" : "; the root"}`),
    html("p", { id: "routing" }, `Routing array [${routing.join(", ")}]`),
    table(["destination", "goes to"], hops),
  ];
}

function describeChosen() {
  const rack = chosen, portOf = (link) => (link.a === rack ? link.aPort : link.bPort);
  byId("rack").replaceChildren(
    html("h3", {}, `${rack.name} uses ${rack.links.length} of ${rack.ports} ports`),
    table(["#port", "leads to", `#${data.unit}`], [...rack.links].sort((a, b) => portOf(a) - portOf(b)),
      (link) => [`${portOf(link)}`, html("span", {}, rackButton(farEnd(link, rack)), link.shortcut ? " shortcut" : ""), formatAmount(link.load)], 12),
    ...(rack.routing.length ? describeForwarding(rack) : []),
    html("h3", {}, "Heaviest partners"),
    rack.partners.length
      ? table(["rack", `#${data.unit}`, "#hops"], rack.partners,
        ([, partner, weight]) => [rackButton(racks[partner]), formatAmount(weight), `${hopsBetween(rack, racks[partner])}`])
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
  for (const entry of document.querySelectorAll(".if-shortcuts")) entry.hidden = !shortcuts.length;
  byId("show-shortcuts").addEventListener("change", drawTree);
  byId("refold").addEventListener("click", reset);
  reset();
}
