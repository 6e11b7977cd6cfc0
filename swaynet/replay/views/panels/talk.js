// Who talks to whom: links by their speaker's and their listener's opinion.
function drawTalk(sheet, { now }) {
  const { bins, shares, tolerance, hasCells } = now.talk, shades = atob(now.talk.shades);
  const marks = !hasCells ? OPINION_AXIS : bins % 2 ? [-1, 0, 1] : [-1, 1];
  const [x, y] = sheet.axes(marks, marks, "speaker", "listener", hasCells ? 1 / (bins - 1) : 0);
  const shade = (cell) => Math.round(shades.charCodeAt(cell) * (hasCells ? 0.45 : 1));
  sheet.image(bins, bins, (speaker, listener) => BY_DENSITY[shade(speaker * bins + listener)], sheet.box);
  const level = (k) => (2 * k) / (bins - 1) - 1;
  shares.forEach((share, cell) =>
    sheet.text(Math.round(100 * share) + "%", x(level(Math.floor(cell / bins))), y(level(cell % bins)) + 4, "center", "#000"));
  if (tolerance >= 2) return;
  for (const side of [-1, 1]) {
    sheet.line([[x(-side), y(side * (tolerance - 1))], [x(side * (1 - tolerance)), y(side)]], BLUE, 1.5, [5, 3]);
  }
}
