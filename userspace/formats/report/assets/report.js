// SPDX-License-Identifier: MIT
// The report's lists, and its timeline under `watch`.

const BUSIEST_LINKS = 15;

function showDemand() {
  byId("demand").hidden = false;
  showHeatMap();
  byId("pairs").append(table(["rack", "rack", `#${data.unit}`, "#hops"], data.pairs,
    ([a, b, weight, hops]) => [rackButton(racks[a]), rackButton(racks[b]), formatNumber(weight), `${hops}`]));
  const busiest = racks.filter((rack) => rack.load > 0).sort((a, b) => b.load - a.load);
  byId("links").append(table(["parent", "child", `#${data.unit}`, "#share"], busiest.slice(0, BUSIEST_LINKS),
    (rack) => [rackButton(rack.parent), rackButton(rack), formatNumber(rack.load), formatShare(rack.load, data.total)]));
}

function showRecabling({ add, remove, renumber, tradeoff, currentCost }) {
  const section = byId("recabling");
  section.hidden = false;
  if (data.adopted) section.firstElementChild.textContent = "The last change";
  for (const entry of document.querySelectorAll(".if-changed")) entry.hidden = false;
  // Removing first frees the ports that the new links need.
  const steps = [...remove.map((link) => ["remove", "−", link]), ...add.map((link) => ["add", "+", link])];
  section.append(table(["done", "#step", "action", "rack", "rack"], [...steps.entries()],
    ([i, [action, sign, [a, b]]]) => ["☐", `${i + 1}`, html("b", { class: action }, `${sign} ${action}`), rackButton(racks[a]), rackButton(racks[b])]));
  if (renumber.length) {
    section.append(html("h3", {}, "Identifiers that change"), table(["rack", "#from", "#to"], renumber,
      ([rack, from]) => [rackButton(racks[rack]), `${from}`, `${racks[rack].id}`]));
  }
  if (tradeoff.length) {
    section.append(html("h3", {}, "What fewer changes would save"), table(["#link changes", "#mean hops", "#hops saved", "#share"], tradeoff,
      ({ changes, cost, saving }) => [`${changes}`, (cost / data.total).toFixed(3), formatNumber(saving), formatShare(saving, currentCost)]));
  }
}

function showTimeline(windows) {
  const timed = windows.at(-1).start > 0;
  const when = (i) => (timed ? new Date(1000 * windows[i].start).toISOString().slice(0, 19).replace("T", " ") : `${i + 1}`);
  const markers = windows.flatMap(({ links }, x) => (links ? [{ x, title: `${links} links changed` }] : []));
  const chart = (yLabel, value) => lineChart({
    series: [{ name: yLabel, points: windows.map((entry, i) => [i, value(entry)]) }],
    xLabel: timed ? "window start (UTC)" : "window", yLabel, markers, width: 560, height: 240,
    formatX: (i) => (windows[i] ? when(i).slice(-8) : ""),
  });
  byId("timeline").hidden = false;
  byId("timeline").append(
    html("div", { class: "columns" },
      chart("mean hops on the tree in force", (entry) => entry.hops),
      chart("credit, as % of the price of a change", (entry) => 100 * entry.credit)),
    html("p", { class: "note" }, "Dashed lines are changes of tree. The latest decisions come first."),
    table(["window", "decision", "#mean hops", "why"], [...windows.entries()].reverse(),
      ([i, { links, hops, reason }]) => [when(i), links ? html("b", {}, "change") : "keep", hops.toFixed(3), reason], 6));
}

if (data.timeline.length) showTimeline(data.timeline);
if (racks.length) showTree();
if (data.pairs.length) showDemand();
if (data.changes?.add.length) showRecabling(data.changes);
