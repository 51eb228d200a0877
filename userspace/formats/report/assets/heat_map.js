// SPDX-License-Identifier: MIT
// Demand between racks in identifier order, on a logarithmic scale.

// Lightness alone carries the value, and heavier always stands out more from the paper.
function heatColour(share) {
  const stops = [[222, 235, 247], [107, 174, 214], [33, 113, 181], [8, 48, 107]];
  if (matchMedia("screen and (prefers-color-scheme: dark)").matches) stops.reverse();
  const at = share * (stops.length - 1), low = Math.min(Math.floor(at), stops.length - 2);
  return `rgb(${stops[low].map((value, i) => Math.round(value + (at - low) * (stops[low + 1][i] - value)))})`;
}

function paint(canvas, shares) {
  const context = canvas.getContext("2d");
  shares.forEach((share, i) => {
    if (share === null) return;
    context.fillStyle = heatColour(share);
    context.fillRect(i % canvas.width, Math.floor(i / canvas.width), 1, 1);
  });
}

function showHeatMap() {
  const { span, bins, cells } = data.heat;
  const busy = cells.filter((weight) => weight > 0);
  const least = Math.min(...busy), most = Math.max(...busy);
  const shareOf = (weight) => (most > least ? Math.log(weight / least) / Math.log(most / least) : 1);
  const binName = (bin) => {
    const first = racks[bin * span], last = racks[Math.min(racks.length, (bin + 1) * span) - 1];
    return first === last ? first.name : `${first.name} … ${last.name}`;
  };

  const reading = html("p", { class: "note reading" }, "Point at a cell to read it.");
  const read = ({ offsetX, offsetY }) => {
    const binAt = (offset) => Math.max(0, Math.min(bins - 1, Math.floor((bins * offset) / map.clientWidth)));
    const row = binAt(offsetY), column = binAt(offsetX);
    reading.textContent = `${binName(row)} and ${binName(column)}: ${formatNumber(cells[row * bins + column])} ${data.unit}`;
  };
  const map = html("canvas", { width: bins, height: bins, role: "img", "aria-label": "Heat map of demand", pointermove: read, pointerdown: read });
  const scale = html("canvas", { class: "scale", width: 64, height: 1 });
  const repaint = () => {
    paint(map, cells.map((weight) => (weight > 0 ? shareOf(weight) : null)));
    paint(scale, Array.from({ length: 64 }, (_, i) => i / 63));
  };
  repaint();
  matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", repaint);

  byId("heat-map").append(
    map,
    html("div", { class: "legend" }, html("span", {}, formatNumber(least)), scale, `${formatNumber(most)} ${data.unit}`),
    html("p", { class: "note" }, `Racks in identifier order from the top left${span > 1 ? `, ${span} to a row` : ""}; both directions summed; logarithmic scale.`),
    reading);
}
