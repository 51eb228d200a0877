// SPDX-License-Identifier: MIT
// Demand between racks in identifier order, on a logarithmic scale.

// Lightness alone carries the value, and heavier always stands out more from the paper.
function heatColour(share, dark) {
  const stops = [[222, 235, 247], [107, 174, 214], [33, 113, 181], [8, 48, 107]];
  if (dark) stops.reverse();
  const at = share * (stops.length - 1), low = Math.min(Math.floor(at), stops.length - 2);
  return `rgb(${stops[low].map((value, i) => Math.round(value + (at - low) * (stops[low + 1][i] - value)))})`;
}

function paint(canvas, shares, dark) {
  const context = canvas.getContext("2d");
  shares.forEach((share, i) => {
    if (share === null) return;
    context.fillStyle = heatColour(share, dark);
    context.fillRect(i % canvas.width, Math.floor(i / canvas.width), 1, 1);
  });
}

const MOST_LABELS = 14;

function axis(kind, title) {
  const { span, bins } = data.heat, step = Math.ceil(bins / MOST_LABELS);
  const labels = Array.from({ length: Math.ceil(bins / step) }, (_, i) =>
    html("span", { style: `${kind === "rows" ? "top" : "left"}: ${(100 * (i * step + 0.5)) / bins}%` }, racks[i * step * span].name));
  return html("div", { class: `axis ${kind}`, "aria-label": title }, labels);
}

// Frames the cell under the pointer, and names its pair there.
function pointerReading(map) {
  const { span, bins, cells } = data.heat;
  const binName = (bin) => {
    const first = racks[bin * span], last = racks[Math.min(racks.length, (bin + 1) * span) - 1];
    return first === last ? first.name : `${first.name} … ${last.name}`;
  };
  const frame = html("div", { class: "frame", hidden: "" }), reading = html("div", { class: "reading", role: "status", hidden: "" });
  const read = ({ offsetX, offsetY }) => {
    const binAt = (offset) => Math.max(0, Math.min(bins - 1, Math.floor((bins * offset) / map.clientWidth)));
    const row = binAt(offsetY), column = binAt(offsetX), weight = cells[row * bins + column], size = 100 / bins;
    const hops = span === 1 ? hopsBetween(racks[row], racks[column]) : 0;
    reading.replaceChildren(html("b", {}, `${binName(row)} and ${binName(column)}`), html("br"),
      span === 1 && row === column ? "one rack: no link is used" : weight ? formatTraffic(weight) : "no traffic",
      hops ? `, ${hops} hop${hops > 1 ? "s" : ""}` : "");
    frame.style = `left: ${column * size}%; top: ${row * size}%; width: ${size}%; height: ${size}%`;
    const side = (100 * (column + 0.5)) / bins;
    reading.style = `left: ${side}%; transform: translateX(-${side}%); top: calc(${(row + 1) * size}% + 14px)`;
    frame.hidden = reading.hidden = false;
  };
  const leave = ({ pointerType }) => (frame.hidden = reading.hidden = pointerType === "mouse");
  fill(map, { pointermove: read, pointerdown: read, pointerleave: leave }, []);
  return [frame, reading];
}

function showHeatMap() {
  const { span, bins, cells } = data.heat;
  const busy = cells.filter((weight) => weight > 0);
  // Traffic that has all but faded would take up most of the scale.
  const most = Math.max(...busy), least = Math.max(Math.min(...busy), Math.min(leastAmount, most));
  const shareOf = (weight) => (most > least ? Math.max(0, Math.log(weight / least) / Math.log(most / least)) : 1);

  const map = html("canvas", { width: bins, height: bins, role: "img", "aria-label": "Heat map of the traffic between racks" });
  const scale = html("canvas", { width: 64, height: 1 });
  const repaint = (dark) => {
    paint(map, cells.map((weight) => (weight > 0 ? shareOf(weight) : null)), dark);
    paint(scale, Array.from({ length: 64 }, (_, i) => i / 63), dark);
  };
  const darkness = matchMedia("screen and (prefers-color-scheme: dark)");
  repaint(darkness.matches);
  darkness.addEventListener("change", () => repaint(darkness.matches));
  addEventListener("beforeprint", () => repaint(false));
  addEventListener("afterprint", () => repaint(darkness.matches));

  const longest = racks.reduce((length, rack) => Math.max(length, rack.name.length), 0);
  byId("heat-map").append(
    html("div", { class: "matrix", style: `--label: ${Math.min(longest, 14) + 1}ch` },
      axis("rows", "one rack"), html("div", { class: "cells" }, map, pointerReading(map)), axis("across", "the other rack")),
    html("div", { class: "scale" }, scale,
      html("div", {}, [least, Math.sqrt(least * most), most].map((weight) => html("span", {}, formatAmount(weight))))),
    html("p", { class: "note" }, `Each cell is the ${data.unit} between the ${span > 1 ? `${span} racks of its row and those` : "rack of its row and that"} of its column, both ways together. Blank is none. Racks are in identifier order.`));
}
