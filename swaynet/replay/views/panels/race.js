// The mean opinion of all runs, up to the finish.
function drawRace(sheet, { frame }) {
  const means = frame.runs.flatMap((run) => run.mean);
  const up = OPINION_AXIS.filter((mark) => mark > Math.min(...means) - 0.5 && mark < Math.max(...means, 0) + 0.5001);
  const [x, y] = sheet.axes(marksUpTo(frame.finish), up, "tick", "X");
  frame.runs.forEach((run, k) => {
    const points = run.ticks.filter((tick) => tick <= frame.now.tick).map((tick, i) => [x(tick), y(run.mean[i])]);
    const style = [[BLUE, 2.5], ["#222", 2, [6, 3]]][k], row = sheet.box[1] + 11 + 14 * k;
    sheet.line(points, ...style);
    sheet.line([[x(0) + 8, row], [x(0) + 34, row]], ...style);
    sheet.text(run.label, x(0) + 40, row + 4, "left");
  });
}
