// The whole network, with the links that have just moved.
function drawNetwork(sheet, view) {
  const { places, targets, moved, kinds, indices, inDegrees, outDegrees, names } = view.now.network;
  const sources = outDegrees.flatMap((count, i) => Array(count).fill(i)), heard = atob(view.now.network.heard);
  const hostile = new Set(view.now.network.hostile);
  const links = targets.map((to, k) => [sources[k], to, hostile.has(k) ? "hostile" : heard.charCodeAt(k) ? "heard" : "unheard"]);
  const opinions = unpackOpinions(view.now.network.opinions);
  const unit = Math.min(Math.sqrt((sheet.width * sheet.height) / places.length) / 7, 13);
  const size = (i) => unit * Math.min(0.8 + (0.2 * inDegrees[i] * places.length) / (links.length + 1), 1.6);
  const fit = (axis, room) => {
    const values = places.map((place) => place[axis]), low = Math.min(...values), span = Math.max(...values) - low || 1;
    return (place) => 8 + 1.4 * unit + ((place[axis] - low) / span) * (room - 16 - 2.8 * unit);
  };
  const [x, y] = [fit(0, sheet.width), fit(1, sheet.height)], pixels = places.map((place) => [x(place), y(place)]);
  const arrow = (from, to) => [pixels[from], pixels[to], size(to) + 1], head = 3 + unit / 2.5;
  const ink = Math.min(7 / Math.sqrt(links.length + 1), 0.75);
  const inks = { unheard: `rgba(0,0,0,${ink / 4})`, hostile: `rgba(192,57,43,${ink})`, heard: `rgba(0,0,0,${ink})` };
  for (const [kind, colour] of Object.entries(inks)) {
    sheet.arrows(links.filter((link) => link[2] === kind).map(([from, to]) => arrow(from, to)), head, colour, 1);
  }
  sheet.arrows(links.filter(([from]) => kinds[from] === "c").slice(0, 30).map(([from, to]) => arrow(from, to)), head, ORANGE, 2);
  const left = moved.filter(([from, , before]) => before !== from);
  if (moved.length <= 3) sheet.arrows(left.map(([from, , before]) => arrow(from, before)), 0, RED, 1, [2, 3]);
  sheet.arrows(moved.map(([from, to]) => arrow(from, to)), head, GREEN, 2);
  const colourOf = (i) => view.run.state?.palette?.[Math.round((opinions[i] + 1) * 127.5)] ?? opinionColour(opinions[i]);
  pixels.forEach((pixel, i) => sheet.dot(pixel, kinds[i], colourOf(i), size(i)));
  if (unit >= 7) names.forEach((name, i) => {
    const isInside = name.length <= 3, colour = isInside && Math.abs(opinions[i]) > 0.6 ? "#fff" : "#000";
    sheet.note(name, pixels[i][0], pixels[i][1] + (isInside ? 4 : size(i) + 11), colour);
  });
  ringThePicked(sheet, view, indices, pixels, size);
  return { pixels, indices };
}
