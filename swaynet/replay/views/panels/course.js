// The spread r and the mean X over time.
function drawCourse(sheet, { frame, run }) {
  const [x, y] = sheet.axes(timeMarks(frame), run.state?.courseAxis ?? OPINION_AXIS, "tick", run.state?.palette ? "r" : "r (solid) and X");
  const points = (values) => run.ticks.filter((tick) => tick <= frame.now.tick).map((tick, i) => [x(tick), y(values[i])]);
  if (!run.state?.palette) sheet.line(points(run.mean), "#555", 1.5, [5, 3]);
  sheet.line(points(run.spread), run.colour, 2);
  markChanges(sheet, frame, x);
}
