// SPDX-License-Identifier: MIT
// The report's charts and lists, and its timeline under `watch`.

const BUSIEST_LINKS = 15;
const formatHops = (hops) => hops.toFixed(2);
const rackOrName = (name) => (rackNamed.has(name) ? rackButton(rackNamed.get(name)) : html("span", { class: "rack" }, name));

function showDemand() {
  byId("demand").hidden = false;
  showHeatMap();
  byId("pairs").append(table(["rack", "rack", `#${data.unit}`, "#hops"], data.pairs,
    ([a, b, weight]) => [rackButton(racks[a]), rackButton(racks[b]), formatAmount(weight), `${hopsBetween(racks[a], racks[b])}`]));
  byId("links").append(table(["rack", "rack", `#${data.unit}`, "#share"], byLoad.slice(0, BUSIEST_LINKS).filter((link) => link.load > 0),
    ({ a, b, load, shortcut }) => [rackButton(a), html("span", {}, rackButton(b), shortcut ? " shortcut" : ""), formatAmount(load), formatShare(load, data.total)]));
}

function showTradeoff({ tradeoff, currentCost }) {
  const percent = (value) => `${formatNumber(value)}%`;
  const points = tradeoff.map(({ changes, saving }) => [changes, currentCost && (100 * saving) / currentCost]);
  const whole = tradeoff.at(-1), giving = (share) => tradeoff.find((row) => row !== whole && row.saving >= share * whole.saving);
  const knee = whole.saving > 0 && (giving(0.9) ?? giving(0.5));
  byId("tradeoff").hidden = false;
  byId("tradeoff").append(
    html("h2", {}, "What would fewer changes save?"),
    lineChart({
      series: [{ name: "hops saved", points: points[0][0] ? [[0, 0], ...points] : points }],
      xLabel: "links added and removed", yLabel: "hops saved", formatY: percent, width: 380, height: 215,
    }),
    html("p", { class: "note" }, !knee
      ? "To change fewer links, give "
      : `${formatNumber(knee.changes)} changes give ${Math.floor((100 * knee.saving) / whole.saving)}% of the saving: try `, html("code", {}, `--max-changes${knee ? ` ${knee.changes}` : ""}`), ".",
      knee && knee.bridges > whole.bridges ? " A cut link could then split the network." : ""),
    html("details", {}, html("summary", {}, "As a table"), table(["#changes", "#mean hops", "#hops saved"], tradeoff,
      ({ changes, cost, saving }) => [formatNumber(changes), formatHops(cost / data.total), formatShare(saving, currentCost)])));
}

function listSteps({ steps, stages = [] }) {
  const hopsAfter = new Map(stages.filter((stage) => stage.mean_hops).map((stage) => [stage.after_step, formatHops(stage.mean_hops)]));
  const end = (name, port) => html("span", {}, rackOrName(name), html("span", { class: "port" }, ` port ${port}`));
  const action = (step) => html("span", {}, html("b", { class: step.action }, step.action), step.temporary ? " (temporary)" : "");
  return [
    html("p", {}, "Take the groups in order, and the steps of a group in any order or at once. The racks stay connected throughout, so you can stop after any step."),
    table(["step", "#group", "action", "from", "to", "#mean hops after"], [...steps.entries()], ([i, step]) =>
      [`☐\u00a0${i + 1}`, `${step.group}`, action(step), end(step.a, step.a_port), end(step.b, step.b_port), hopsAfter.get(i + 1) ?? ""]),
  ];
}

function listLinks({ add, remove, missing_ports: missing }) {
  const rows = [...add.map((link) => ["add", ...link]), ...remove.map((link) => ["remove", ...link])];
  return [
    html("p", { class: missing ? "alert" : "note" }, missing
      ? `No order of these changes was found that keeps every rack connected. There is one if you add ${missing.map(({ rack, port }) => `port ${port} to ${rack}`).join(", ")}.`
      : "These are the links that differ. racktree plan puts them in a safe order."),
    table(["action", "rack", "rack"], rows, ([action, a, b]) => [html("b", { class: action }, action), rackOrName(a), rackOrName(b)]),
  ];
}

function showRecabling(changes) {
  const section = byId("recabling");
  section.hidden = false;
  if (data.adopted) section.firstElementChild.textContent = "The last change";
  for (const entry of document.querySelectorAll(".if-changed")) entry.hidden = false;
  section.append(...(changes.steps ? listSteps : listLinks)(changes));
  if (changes.renumber.length) {
    section.append(html("h3", {}, "Identifiers that change"), table(["rack", "#from", "#to"], changes.renumber,
      ({ name, from, to }) => [rackOrName(name), `${from}`, `${to}`]));
  }
}

function showTimeline(windows) {
  const timed = windows.at(-1).start > 0;
  const when = (i) => (timed ? new Date(1000 * windows[i].start).toISOString().slice(0, 19).replace("T", " ") : `${i + 1}`);
  const overDays = timed && windows.at(-1).start - windows[0].start > 86400;
  const markers = windows.flatMap(({ links }, x) => (links ? [{ x, title: `${links} links changed` }] : []));
  const chart = (yLabel, value) => lineChart({
    series: [{ name: yLabel, points: windows.map((entry, i) => [i, value(entry)]) }],
    xLabel: timed ? "window start (UTC)" : "window", yLabel, markers, width: 560, height: 240,
    formatX: (i) => (!windows[i] ? "" : overDays ? when(i).slice(5, 16) : when(i).slice(-8)),
  });
  byId("timeline").hidden = false;
  byId("timeline").append(
    html("div", { class: "columns" },
      chart("mean hops on the wiring in force", (entry) => entry.hops),
      chart("credit, as % of the price of a change", (entry) => 100 * entry.credit)),
    html("p", { class: "note" }, "Dashed lines are changes of wiring. The latest decisions come first."),
    table(["window", "decision", "#mean hops", "why"], [...windows.entries()].reverse(),
      ([i, { links, hops, reason }]) => [when(i), links ? html("b", {}, "change") : "keep", formatHops(hops), reason], 6));
}

if (data.timeline.length) showTimeline(data.timeline);
if (racks.length) showTree();
if (data.pairs.length) showDemand();
if (data.changes?.tradeoff.length) showTradeoff(data.changes);
if (data.changes?.add.length || data.changes?.remove.length) showRecabling(data.changes);
