// SPDX-License-Identifier: MIT
"use strict";
// What every page uses. Text only ever enters the document as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat()) node.append(child);
  return node;
}

// An attribute whose value is a function is an event listener.
const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const byId = (id) => document.getElementById(id);

const wholeFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const smallFormat = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const formatNumber = (value) => (Math.abs(value) < 1000 ? smallFormat : wholeFormat).format(value);
function formatShare(part, whole) {
  const percent = whole > 0 ? (100 * part) / whole : 0;
  return percent > 0 && percent < 0.05 ? "<0.1%" : `${percent.toFixed(1)}%`;
}

// Headings that begin with "#" are of numbers. Past `most` rows, the rest wait for a click or for
// printing; `cells` makes a row's cells from an item.
function table(headings, items, cells = (item) => item, most = 200) {
  const cell = (tag, content, column) =>
    html(tag, headings[column].startsWith("#") ? { class: "number" } : {}, content);
  const row = (item) => html("tr", {}, cells(item).map((content, i) => cell("td", content, i)));
  const head = html("tr", {}, headings.map((text, i) => cell("th", text.replace(/^#/, ""), i)));
  const body = html("tbody", {}, items.slice(0, most).map(row));
  const whole = html("div", { class: "scroll" }, html("table", {}, html("thead", {}, head), body));
  if (items.length > most) {
    const showAll = () => {
      fill(body, {}, items.slice(body.rows.length).map(row));
      more.remove();
    };
    const more = html("button", { class: "more", click: showAll }, `Show all ${formatNumber(items.length)}`);
    addEventListener("beforeprint", showAll);
    whole.append(more);
  }
  return whole;
}

function roundTicks(low, high, whole) {
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * [1, 2, 5, 10].find((m) => m * power >= rough));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function seriesStyle(index) {
  const dashes = ["none", "7 3", "2 3", "9 3 2 3"];
  return { fill: "none", stroke: `var(--series-${index % 7})`, "stroke-width": 2, "stroke-dasharray": dashes[index % 4] };
}

// series: [{name, points: [[x, y]]}] with whole x; markers: [{x, title}]. The y axis takes in 0.
function lineChart({ series, xLabel, yLabel, markers = [], formatX = formatNumber, formatY = formatNumber, width = 720, height = 340 }) {
  const points = series.flatMap((line) => line.points);
  let lowX = Math.min(...points.map(([x]) => x)), highX = Math.max(...points.map(([x]) => x));
  if (!(lowX < highX)) [lowX, highX] = points.length ? [lowX - 1, highX + 1] : [0, 1];
  const highY = 1.08 * Math.max(0, ...points.map(([, y]) => y)) || 1;
  const lowY = Math.min(0, ...points.map(([, y]) => y)), ticksY = roundTicks(lowY, highY, false);
  const left = 14 + 8 * Math.max(...ticksY.map((y) => formatY(y).length)), right = width - 36, top = 26, bottom = height - 44;
  const atX = (x) => left + ((right - left) * (x - lowX)) / (highX - lowX);
  const atY = (y) => bottom - ((bottom - top) * (y - lowY)) / (highY - lowY);
  const label = (x, y, anchor, text) => svg("text", { class: "tick", x, y, "text-anchor": anchor }, text);

  const drawLine = (line, index) => [
    svg("polyline", { ...seriesStyle(index), points: line.points.map(([x, y]) => `${atX(x)},${atY(y)}`).join(" ") }),
    ...(line.points.length > 80 ? [] : line.points).map(([x, y]) =>
      svg("circle", { cx: atX(x), cy: atY(y), r: 3.5, fill: seriesStyle(index).stroke },
        svg("title", {}, `${line.name}: ${formatY(y)} at ${formatX(x)}`))),
  ];
  const chart = svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${yLabel} against ${xLabel}` },
    ticksY.flatMap((y) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: atY(y), y2: atY(y) }),
      label(left - 8, atY(y) + 4, "end", formatY(y)),
    ]),
    roundTicks(lowX, highX, true).map((x) => label(atX(x), bottom + 18, "middle", formatX(x))),
    label((left + right) / 2, height - 6, "middle", xLabel),
    label(0, 14, "start", yLabel),
    markers.map(({ x, title }) =>
      svg("line", { class: "marker", x1: atX(x), x2: atX(x), y1: top, y2: bottom }, svg("title", {}, title))),
    series.flatMap(drawLine));
  const legend = series.map((line, index) =>
    html("span", {}, svg("svg", { width: 28, height: 6 }, svg("path", { ...seriesStyle(index), d: "M0 3H28" })), line.name));
  return html("div", {}, chart, series.length > 1 ? html("div", { class: "legend" }, legend) : []);
}
