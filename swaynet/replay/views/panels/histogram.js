// How many agents hold each opinion now.
function drawHistogram(sheet, { frame, run, now }) {
  const highest = Math.max(...frame.now.runs.flatMap((each) => each.histogram), run.agents / (run.hasLevels ? 1 : 10));
  const [x, y] = sheet.axes(OPINION_AXIS, marksUpTo(highest), "opinion", "agents");
  const step = 2 / now.histogram.length, width = now.talk.hasCells ? 0.6 / now.talk.bins : step;
  Object.assign(sheet.pen, { strokeStyle: "#555", lineWidth: 0.5 });
  now.histogram.forEach((count, bin) => {
    const middle = (bin + 0.5) * step - 1, left = Math.min(Math.max(middle - width / 2, -1), 1 - width);
    const box = [x(left), y(count), x(width) - x(0), y(0) - y(count)];
    Object.assign(sheet.pen, { fillStyle: opinionColour(middle) }).fillRect(...box);
    if (count) sheet.pen.strokeRect(...box);
  });
}
