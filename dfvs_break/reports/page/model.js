// The report's data as linked objects. An arrow is all the links from one node to another.

const report = JSON.parse(document.getElementById("data").textContent);
const { words, tangles } = report;
const nodesByName = new Map();

tangles.forEach((tangle, index) => {
  tangle.title = `${words.tangle} ${index + 1}`;
  tangle.arrows = [];
  tangle.nodes.forEach((node, rank) => {
    Object.assign(node, { tangle, rank, out: new Map(), in: new Map() });
    nodesByName.set(node.name, node);
  });
  for (const link of tangle.links) {
    const source = tangle.nodes[link.source];
    const arrows = link.targets.map((rank) => arrowBetween(source, tangle.nodes[rank]));
    for (const arrow of arrows) arrow.links.push(link);
    // The arrow that stands for the link: one that points back, and to a node that the link names.
    const merit = (arrow) => 2 * arrow.back + !link.implicit?.includes(arrow.target.rank);
    link.arrow = arrows.reduce((best, arrow) => (merit(arrow) > merit(best) ? arrow : best));
    link.text ??= arrowName(link.arrow);
  }
  tangle.backArrows = tangle.arrows.filter((arrow) => arrow.back);
});

function arrowBetween(source, target) {
  if (!source.out.has(target)) {
    const arrow = { tangle: source.tangle, source, target, links: [], back: source.rank >= target.rank };
    source.out.set(target, arrow);
    target.in.set(source, arrow);
    source.tangle.arrows.push(arrow);
  }
  return source.out.get(target);
}

function arrowName(arrow) {
  return `${arrow.source.name} \u2192 ${arrow.target.name}`;
}

// The arrows from each of the named nodes to the next, as far as they lie in a tangle.
function arrowsAlong(names) {
  const nodes = names.map((name) => nodesByName.get(name));
  return nodes.slice(1).map((node, step) => nodes[step]?.out.get(node)).filter(Boolean);
}

// The arrows of a shortest cycle from `start` that begins with one of `firstArrows` and then uses only allowed ones.
function shortestCycle(start, firstArrows, allowed) {
  const reachedBy = new Map(firstArrows.map((arrow) => [arrow.target, arrow]));
  for (const node of reachedBy.keys()) {
    if (reachedBy.has(start)) break;
    for (const [next, arrow] of node.out) if (!reachedBy.has(next) && allowed(arrow)) reachedBy.set(next, arrow);
  }
  if (!reachedBy.has(start)) return null;
  const cycle = [reachedBy.get(start)];
  while (cycle.at(-1).source !== start) cycle.push(reachedBy.get(cycle.at(-1).source));
  return cycle.reverse();
}

// Prefers a cycle that no other part of the answer breaks, since that shows why this part is needed.
function cycleThrough(thing) {
  const [start, firstArrows] = thing.source ? [thing.source, [thing]] : [thing, [...thing.out.values()]];
  const ownsIt = (arrow) => !thing.source && (arrow.source === thing || arrow.target === thing);
  const spared = (arrow) => !arrow.back || ownsIt(arrow);
  return shortestCycle(start, firstArrows, spared) ?? shortestCycle(start, firstArrows, () => true);
}

function search(query) {
  const terms = query.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (...texts) => {
    const text = texts.filter(Boolean).join(" ").toLowerCase();
    return terms.every((term) => text.includes(term));
  };
  const nodes = tangles.flatMap((tangle) => tangle.nodes).filter((node) => matches(node.name, node.hint));
  const links = tangles.flatMap((tangle) => tangle.links).filter((link) => matches(link.place, link.text, link.advice));
  nodes.sort((a, b) => a.name.length - b.name.length);
  links.sort((a, b) => Boolean(b.cut) - Boolean(a.cut));
  return { nodes, links };
}
