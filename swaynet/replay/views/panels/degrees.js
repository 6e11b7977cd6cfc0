// In-degree against opinion, for a network too large to draw.
function drawDegrees(sheet, view) {
  const { inDegrees, kinds, indices } = view.now.degrees, opinions = unpackOpinions(view.now.degrees.opinions);
  const highest = Math.max(...view.frame.now.runs.flatMap((each) => each.degrees?.inDegrees ?? []), 30);
  const [x, y] = sheet.axes(OPINION_AXIS, marksUpTo(highest), "opinion", "in-links");
  // Voters would hide each other, so each level is fanned out.
  const fan = view.now.talk.hasCells ? 1.2 / view.now.talk.bins : 0;
  const pixels = opinions.map((opinion, i) => [x(opinion * (1 - fan / 2) + fan * (((i * 0.618) % 1) - 0.5)), y(inDegrees[i])]);
  sheet.pen.fillStyle = BLUE + "77";
  pixels.forEach(([across, up]) => sheet.pen.fillRect(across - 1.5, up - 1.5, 3, 3));
  pixels.forEach((pixel, i) => kinds[i] !== "e" && sheet.dot(pixel, kinds[i], "#e69f00", 3));
  ringThePicked(sheet, view, indices, pixels, () => 2);
  return { pixels, indices };
}
