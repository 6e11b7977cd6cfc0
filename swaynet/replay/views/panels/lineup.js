// A small network with each agent at its opinion, in a row of its own.
function drawLineup(sheet, { now }) {
  const { targets, outDegrees, kinds, names } = now.network, heard = atob(now.network.heard);
  const opinions = unpackOpinions(now.network.opinions), isFew = opinions.length < 10, size = isFew ? 13 : 5;
  const x = (opinion) => 24 + ((opinion + 1) / 2) * (sheet.width - 48), axis = sheet.height - 22;
  const pixels = opinions.map((opinion, i) => [x(opinion), ((i + 0.5) / opinions.length) * (axis - 16) + 6]);
  sheet.pen.font = "14px sans-serif";
  sheet.line([[x(-1), axis], [x(1), axis]], "#777", 1);
  OPINION_AXIS.forEach((mark) => sheet.text(String(mark).replace("-", "−"), x(mark), axis + 17));
  const links = outDegrees.flatMap((count, i) => Array(count).fill(i)).map((from, k) => {
    const to = targets[k], isOutwards = !isFew && (opinions[from] - opinions[to]) * opinions[to] > 0;
    return { arrow: [pixels[from], pixels[to], size + 1], ink: heard.charCodeAt(k) ? (isOutwards ? RED : BLUE) : "#999999" };
  });
  for (const [ink, alpha] of [["#999999", isFew ? "77" : "22"], [BLUE, isFew ? "" : "77"], [RED, "77"]]) {
    sheet.arrows(links.filter((link) => link.ink === ink).map((link) => link.arrow), isFew ? 11 : 6, ink + alpha, isFew ? 2.5 : 1);
  }
  pixels.forEach((pixel, i) => sheet.dot(pixel, kinds[i], opinionColour(opinions[i]), size));
  if (isFew) names.forEach((name, i) => sheet.text(name, pixels[i][0] - size - 5, pixels[i][1] + 5, "right", "#000"));
}
