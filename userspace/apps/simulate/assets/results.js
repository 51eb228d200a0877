// SPDX-License-Identifier: MIT
const results = data.results;
const names = [...new Set(results.map((result) => result.algorithm))];
const hiddenNames = new Set();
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

function drawCharts() {
  byId("charts").replaceChildren(
    chart("Total cost", "total", "hops + links changed, per request"),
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
byId("summary").textContent = `${data.trace}: ${data.summary}.`;
if (names.length > 1) byId("shown").append(...names.map(switchFor));
drawCharts();
byId("results").append(table(
  ["#k", "algorithm", "#mean hops", "#routing", "#rotations", "#links changed", "#reconfigurations", "#total"],
  results, cellsOf));
