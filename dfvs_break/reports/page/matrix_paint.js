// Paints a tangle as a matrix: the row leads to the column. All that stays lies above the diagonal.
// `frame` is the square window onto the matrix: its place (left, top, side), its scroll (x, y) and the size of a cell.
// Left of it is a gutter for the rows' labels, and below it a foot for the columns'.
// Returns the rows' labels that found room, each with its node and height.

const LABEL = { height: 12, letter: 6.7, size: "11px", slant: Math.PI / 4 };

function paintMatrix(context, tangle, frame, { chosen, arrows, hovered }) {
  const style = getComputedStyle(context.canvas);
  const token = (name) => style.getPropertyValue(`--${name}`);
  const { left, top, side, cell } = frame;
  const x = (rank) => left - frame.x + (rank + 0.5) * cell;
  const y = (rank) => top - frame.y + (rank + 0.5) * cell;
  const cycle = arrows.filter((arrow) => arrow.tangle === tangle);
  const pointedAt = [chosen, hovered].filter((thing) => thing?.tangle === tangle);

  const paintCells = (cells, colour, least) => {
    const size = Math.max(least, cell > 6 ? cell - 1.5 : cell);
    context.fillStyle = token(colour);
    for (const { source, target } of cells) {
      context.fillRect(x(target.rank) - size / 2, y(source.rank) - size / 2, size, size);
    }
  };

  const stroke = (colour, width, lines) => {
    context.beginPath();
    for (const [first, ...rest] of lines) {
      context.moveTo(...first);
      for (const point of rest) context.lineTo(...point);
    }
    Object.assign(context, { strokeStyle: token(colour), lineWidth: width });
    context.stroke();
  };

  const paintGround = () => {
    const [start, end] = [-0.5, tangle.nodes.length - 0.5];
    context.fillStyle = token("well");
    context.beginPath();
    for (const [column, row] of [[start, start], [end, start], [end, end]]) context.lineTo(x(column), y(row));
    context.fill();
    const band = Math.max(cell, 3);
    context.fillStyle = token("pick-wash");
    for (const thing of pointedAt) {
      context.fillRect(left, y((thing.source ?? thing).rank) - band / 2, side, band);
      context.fillRect(x((thing.target ?? thing).rank) - band / 2, top, band, side);
    }
    if (cell >= 10) {
      const borders = tangle.nodes.map((node) => node.rank - 0.5);
      stroke("rule", 0.5, borders.map((at) => [[left, y(at)], [left + side, y(at)]]));
      stroke("rule", 0.5, borders.map((at) => [[x(at), top], [x(at), top + side]]));
    }
    stroke("arrow", 1, [[[x(start), y(start)], [x(end), y(end)]]]);
  };

  // A cycle is a staircase: along a row to the arrow's cell, then along that column to the diagonal.
  const paintCycle = () => {
    const corner = (row, column) => [x(column.rank), y(row.rank)];
    stroke("pick", 1.5, cycle.map(({ source: s, target: t }) => [corner(s, s), corner(s, t), corner(t, t)]));
    paintCells(cycle.filter((arrow) => !arrow.back), "pick", 7);
    paintCells(cycle.filter((arrow) => arrow.back), "cut", 9);
  };

  // As many as fit along one axis, the chosen and the important first. `move` puts the origin at a label's end.
  const paintLabels = ({ position, start, spacing, letters, move }) => {
    const ends = (thing) => (thing.source ? [thing.source, thing.target] : [thing]);
    const lit = new Set([...pointedAt, ...cycle].flatMap(ends));
    const first = [chosen, ...cycle].filter((thing) => thing?.tangle === tangle).flatMap(ends);
    const labels = [];
    Object.assign(context, { textBaseline: "middle", textAlign: "right" });
    for (const node of new Set([...first, ...tangle.byImportance])) {
      const at = position(node.rank);
      if (at < start || at > start + side || labels.some((label) => Math.abs(label.at - at) < spacing)) continue;
      labels.push({ node, at });
      context.save();
      move(at);
      context.font = `${lit.has(node) ? "700 " : ""}${LABEL.size} ${token("mono")}`;
      context.fillStyle = token(node.removed ? "cut" : lit.has(node) ? "pick" : "soft");
      context.fillText(lastPart(node.label, letters), -9, 0);
      context.fillRect(-6, -0.5, 5, 1);
      context.restore();
    }
    return labels;
  };

  context.save();
  context.beginPath();
  context.rect(left - 3, top - 3, side + 6, side + 6);
  context.clip();
  paintGround();
  context.globalAlpha = cycle.length ? 0.45 : 1;
  paintCells(tangle.arrows.filter((arrow) => !arrow.back), "cell", 1.5);
  paintCells(tangle.backArrows, "cut", tangle.backArrows.length > 300 ? 2.5 : 5);
  context.globalAlpha = 1;
  paintCycle();
  context.restore();
  Object.assign(context, { strokeStyle: token("rule"), lineWidth: 1 });
  context.strokeRect(left, top, side, side);
  const slant = (at) => {
    context.translate(at, top + side);
    context.rotate(-LABEL.slant);
  };
  const letters = (room) => Math.floor(room / LABEL.letter) - 2;
  const slanted = letters(Math.min(frame.foot / Math.sin(LABEL.slant), frame.gutter));
  paintLabels({ position: x, start: left, spacing: 11 / Math.sin(LABEL.slant), letters: slanted, move: slant });
  const upright = (at) => context.translate(left, at);
  return paintLabels({ position: y, start: top, spacing: LABEL.height, letters: letters(frame.gutter), move: upright });
}
