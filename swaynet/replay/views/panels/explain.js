// One proposed move: the agent, its old and its new target, and their pulls on the mean.
function drawExplain(sheet, { frame }) {
  const { own, reach, mean, meanChange, ends, name } = frame.explained;
  const x = (opinion) => 22 + ((Math.min(Math.max(opinion, -1), 1) + 1) / 2) * (sheet.width - 44);
  const lane = (k) => 26 + (k * (sheet.height - 40)) / 3, axis = lane(3) - 4;
  Object.assign(sheet.pen, { fillStyle: BLUE + "1c", font: "12px sans-serif" });
  sheet.pen.fillRect(x(own - reach), 0, x(own + reach) - x(own - reach), axis);
  sheet.line([[x(-1), axis], [x(1), axis]], "#777", 1);
  OPINION_AXIS.forEach((mark) => sheet.text(String(mark).replace("-", "−"), x(mark), axis + 15));
  sheet.line([[x(own), lane(0)], [x(own), axis]], BLUE + "88", 1);
  sheet.line([[x(mean), lane(2)], [x(mean), axis]], "#222", 2);
  sheet.dot([x(own), axis], "e", opinionColour(own), 7);
  sheet.ring([x(own), axis], 8, BLUE, 3);
  // Real pulls are far too small to see, so the stronger one is drawn as long as its gap allows.
  const strongest = ends.reduce((a, b) => (Math.abs(a.pull) > Math.abs(b.pull) ? a : b));
  const zoom = Math.max(Math.abs(x(strongest.opinion) - x(own)) * 0.9, 30) / (Math.abs(strongest.pull) || 1);
  ends.forEach((end, k) => {
    const from = [x(end.opinion), lane(k)], colour = [RED, GREEN][k];
    if (end.pull) sheet.arrows([[from, [from[0] + zoom * end.pull, lane(k)]]], 8, colour, 2.5);
    sheet.dot(from, "e", opinionColour(end.opinion), 6);
    const words = `${k ? "new" : "old"} link, to ${end.name}${end.pull === 0 ? ": no pull" : ""}`;
    sheet.note(words, from[0], lane(k) - 11, colour);
  });
  if (meanChange) sheet.arrows([[[x(mean), lane(2)], [x(mean) + 30 * Math.sign(meanChange), lane(2)]]], 7, "#222", 2);
  const fate = meanChange === null ? "" : ` would ${meanChange ? (meanChange > 0 ? "rise" : "fall") : "stay"}`;
  sheet.note(`mean X${fate}`, x(mean), lane(2) - 9, "#222");
  const isRight = Math.abs(own) < 0.6 ? own > mean : own < 0;
  sheet.text(name, x(own) + (isRight ? 13 : -13), axis - 7, isRight ? "left" : "right", BLUE);
}
