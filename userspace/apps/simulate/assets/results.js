// SPDX-License-Identifier: MIT
const results = data.results;
const names = [...new Set(results.map((result) => result.algorithm))];
const ks = [...new Set(results.map((result) => result.k))];
const hiddenNames = new Set();
let shownK = ks[0];
const perRequest = (result, figure) => (result.requests ? result[figure] / result.requests : 0);
const cheapest = (some) => some.reduce((best, result) => (result.total < best.total ? result : best));

function chart(title, figure, yLabel) {
  // A hidden algorithm keeps its place, and so the others keep their colours.
  const series = names.map((name) => ({
    name,
    points: results
      .filter((result) => result.algorithm === name && !hiddenNames.has(name))
      .map((result) => [result.k, perRequest(result, figure)]),
  }));
  return html("div", { id: `chart-${figure}` }, html("h2", {}, title),
    lineChart({ series, xLabel: "k", yLabel, width: 560, height: 380 }));
}

// The figures are totals so far, so a stretch of the trace costs the difference of two.
function timeChart() {
  const step = (values, i) => values[i] - (i ? values[i - 1] : 0);
  const series = names.map((name) => {
    const run = data.over_time.find((other) => other.algorithm === name && other.k === shownK);
    const points = run.requests.map((served, i) => [served, step(run.total, i) / step(run.requests, i)]);
    return { name, points: hiddenNames.has(name) ? [] : points };
  });
  return lineChart({ series, xLabel: `requests served, at k = ${shownK}`, yLabel: "total cost per request", width: 1120, height: 380 });
}

function choiceOf(k) {
  const change = () => {
    shownK = k;
    drawCharts();
  };
  const input = html("input", { type: "radio", name: "k", change });
  input.checked = k === shownK;
  return html("label", {}, input, ` k = ${k}`);
}

function drawCharts() {
  byId("chart-time").replaceChildren(timeChart());
  byId("charts").replaceChildren(
    chart("Total cost", "total", "hops + cost of links changed, per request"),
    chart("Routing alone", "routing", "hops per request"));
}

function switchFor(name) {
  const change = (event) => {
    if (event.target.checked) hiddenNames.delete(name);
    else hiddenNames.add(name);
    drawCharts();
  };
  return html("label", {}, html("input", { type: "checkbox", checked: "", change }), ` ${name}`);
}

function cellsOf(result) {
  const least = cheapest(results.filter((other) => other.k === result.k)).total;
  const mark = (text) => (names.length > 1 && result.total === least ? html("b", {}, text) : text);
  const counts = [result.routing, result.rotations, result.links_changed, result.reconfigurations];
  return [`${result.k}`, mark(result.algorithm), perRequest(result, "routing").toFixed(3),
    ...counts.map(formatNumber), mark(formatNumber(result.total))];
}

const best = cheapest(results);
byId("verdict").textContent = best.requests
  ? `The least total cost is ${perRequest(best, "total").toFixed(2)} a request, by ${best.algorithm} at k = ${best.k}.`
  : "There is no request between two racks.";
byId("summary").textContent = `${data.parameters.trace}: ${data.summary}.`;
if (names.length > 1) byId("shown").append(...names.map(switchFor));
if (ks.length > 1) byId("ks").append(...ks.map(choiceOf));
byId("link-cost").textContent = formatNumber(data.parameters.link_cost);
drawCharts();
byId("results").append(table(
  ["#k", "algorithm", "#mean hops", "#routing", "#rotations", "#links changed", "#reconfigurations", "#total"],
  results, cellsOf));
