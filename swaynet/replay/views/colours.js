// The colours of opinions, densities and categories.

const OPINION_COLOURS = [[84, 39, 136], [236, 236, 236], [179, 88, 6]];
const DENSITY_COLOURS = [[255, 255, 255], [253, 200, 130], [200, 60, 110], [20, 10, 60]];
const [BLUE, GREEN, RED, ORANGE] = ["#0072b2", "#007a59", "#c0392b", "#d55e00"];

function blend(stops, share) {
  const place = Math.min(share, 0.9999) * (stops.length - 1), i = Math.floor(place);
  return stops[i].map((low, k) => Math.round(low + (stops[i + 1][k] - low) * (place - i)));
}
const palette = (stops) => Array.from({ length: 256 }, (_, i) => [...blend(stops, i / 255), 255]);
const [BY_OPINION, BY_DENSITY] = [palette(OPINION_COLOURS), palette(DENSITY_COLOURS)];
const opinionColour = (opinion) => `rgb(${blend(OPINION_COLOURS, (opinion + 1) / 2)})`;

// A byte's colour, as [red, green, blue, alpha]: of a category, or of a place on the scale.
function shadesOf(run) {
  const kinds = run.state?.palette;
  return kinds ? kinds.map((hex) => [...hex.match(/\w\w/g).map((pair) => parseInt(pair, 16)), 255]) : BY_OPINION;
}
