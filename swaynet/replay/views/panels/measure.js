// A model's own first measure over time.
function drawMeasure(sheet, { frame, run }) {
  const { name, axis, values } = run.measure, [x, y] = sheet.axes(timeMarks(frame), axis, "tick", name);
  const known = run.ticks.map((tick, i) => [tick, values[i]]).filter(([tick, value]) => tick <= frame.now.tick && value !== null);
  sheet.line(known.map(([tick, value]) => [x(tick), y(value)]), BLUE, 2);
  markChanges(sheet, frame, x);
}
