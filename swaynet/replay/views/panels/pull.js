// The mean pull of a link on those in each stretch of opinion.
function drawPull(sheet, { frame, now }) {
  const strongest = Math.max(...frame.now.runs.flatMap((each) => each.pull ?? []).map(Math.abs), 0.05);
  const top = [0.1, 0.2, 0.5, 1, 2].find((mark) => mark >= strongest);
  const [x, y] = sheet.axes(OPINION_AXIS, [-top, 0, top], "opinion", "pull (up is towards +1)");
  const step = 2 / now.pull.length, centre = Math.min(Math.max(now.mean, -0.3), 0.3);
  sheet.line([[x(-1), y(0)], [x(1), y(0)]], "#999", 1);
  now.pull.forEach((pull, bin) => {
    if (!pull) return;
    const middle = (bin + 0.5) * step - 1, colour = pull * (middle - centre) > 0 ? RED : BLUE;
    const half = Math.max(x(0.4 * step) - x(0), 3), way = Math.sign(pull);
    Object.assign(sheet.pen, { fillStyle: colour + "66" }).fillRect(x(middle) - half, y(0), 2 * half, y(pull) - y(0));
    const tip = y(0) + 9 * way;
    if (Math.abs(pull) > top / 12) sheet.arrows([[[x(middle) - way * half, tip], [x(middle) + way * half, tip]]], 4, colour, 1.5);
  });
}
