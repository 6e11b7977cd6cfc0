// Opinions over time: how many agents hold each, or for categories a band for each.
function drawDensity(sheet, { frame, run }) {
  const up = run.state?.axis ?? (run.hasLevels ? [0, 0.5, 1] : OPINION_AXIS);
  const [x] = sheet.axes(timeMarks(frame), up, "tick", run.hasLevels ? "share" : run.state?.names[0] ?? "opinion");
  const shades = atob(run.film), ticks = run.filmTicks, rows = shades.length / ticks.length;
  const columns = Math.max(Math.round(x(frame.now.tick) - x(0)), 2), colours = run.hasLevels ? shadesOf(run) : BY_DENSITY;
  let shown = 0;
  sheet.image(columns, rows, (column, row) => {
    while (shown < ticks.length - 1 && ticks[shown] < (column / columns) * frame.now.tick) shown++;
    return colours[shades.charCodeAt(shown * rows + row)];
  }, [x(0), sheet.box[1], columns, sheet.box[3]]);
  markChanges(sheet, frame, x);
}
