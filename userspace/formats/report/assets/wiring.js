// SPDX-License-Identifier: MIT
// The report's racks and links, and how its numbers read.

const racks = data.racks.map(([name, [parent, size, ports], routing, partners], position) =>
  ({ name, parent, size, ports, routing, partners, id: position + 1, children: [], links: [], open: false }));
for (const rack of racks) {
  rack.parent = racks[rack.parent];
  rack.parent?.children.push(rack);
}
const rackNamed = new Map(racks.map((rack) => [rack.name, rack]));

const links = data.links.map(([a, b, aPort, bPort, load, shortcut, added]) =>
  ({ a: racks[a], b: racks[b], aPort, bPort, load, shortcut, added }));
for (const link of links) {
  link.a.links.push(link);
  link.b.links.push(link);
  if (!link.shortcut) link.b.above = link;
}
const farEnd = (link, rack) => (link.a === rack ? link.b : link.a);
const byLoad = [...links].sort((a, b) => b.load - a.load);
const shortcuts = byLoad.filter((link) => link.shortcut);

// The identifiers of a rack's subtree are one run.
function rangeOf(rack) {
  let lowest = rack;
  while (lowest.children[0]?.id < lowest.id) lowest = lowest.children[0];
  return [lowest.id, lowest.id + rack.size - 1];
}

function hopsBetween(from, to) {
  const hops = new Map([[from, 0]]);
  for (const [rack, distance] of hops) {
    if (rack === to) return distance;
    for (const link of rack.links) if (!hops.has(farEnd(link, rack))) hops.set(farEnd(link, rack), distance + 1);
  }
}

// Traffic is whole where the total is 100 or more, and else good to about a thousandth of that.
const leastAmount = data.total >= 100 || !data.total ? 1 : 10 ** (Math.floor(Math.log10(data.total)) - 3);
function formatAmount(value) {
  if (value !== 0 && Math.abs(value) < leastAmount / 2) return `<${formatNumber(leastAmount)}`;
  return formatNumber(Math.round(value / leastAmount) * leastAmount);
}
const formatTraffic = (value) => `${formatAmount(value)} ${data.unit} (${formatShare(value, data.total)})`;
