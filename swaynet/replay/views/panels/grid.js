// The agents of a lattice, a cell each.
function drawGrid(sheet, { run, now }) {
  const { side } = now.grid, shades = atob(now.grid.shades), colours = shadesOf(run);
  const size = Math.min(sheet.width, sheet.height) - 8, left = (sheet.width - size) / 2, cell = size / side;
  const at = (column, row) => shades.charCodeAt(row * side + column);
  sheet.image(side, side, (column, row) => colours[at(column, side - 1 - row)], [left, 4, size, size]);
  if (!run.state?.palette || cell < 5) return;
  // Two categories may look alike, so borders part them.
  sheet.pen.beginPath();
  for (let row = 0; row < side; row++) for (let column = 0; column < side; column++) {
    const [x, y] = [left + column * cell, 4 + row * cell];
    if (column && at(column, row) !== at(column - 1, row)) sheet.pen.rect(x, y, 0.01, cell);
    if (row && at(column, row) !== at(column, row - 1)) sheet.pen.rect(x, y, cell, 0.01);
  }
  sheet.stroke("#222", 1);
}
