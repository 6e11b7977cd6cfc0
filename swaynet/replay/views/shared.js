// What several panels need: numbers from a frame, marks on an axis, and highlights.

const OPINION_AXIS = [-1, -0.5, 0, 0.5, 1];
const unpackOpinions = (text) => Array.from(atob(text), (letter) => letter.charCodeAt(0) / 127.5 - 1);
const signed = (x, digits) => (x < 0 ? "−" : "+") + Math.abs(x).toFixed(digits);

// Round marks from 0 to just past `highest`.
function marksUpTo(highest) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(highest, 5) / 5));
  const step = unit * [1, 2, 5, 10].find((m) => m * unit * 5 >= highest);
  return Array.from({ length: Math.max(Math.ceil(highest / step), 1) + 1 }, (_, i) => i * step);
}

const timeMarks = (frame) => marksUpTo(Math.max(frame.now.tick, frame.horizon || 10));
const marksSoFar = (frame) => frame.marks.filter(([tick]) => tick <= frame.now.tick);

// A dashed line and a label at each tick at which a setting was changed.
function markChanges(sheet, frame, x) {
  const [, top, , height] = sheet.box;
  marksSoFar(frame).forEach(([tick, text], i) => {
    sheet.line([[x(tick), top], [x(tick), top + height]], BLUE, 1, [3, 3]);
    const size = sheet.pen.measureText(text).width + 4, row = top + 2 + 14 * (i % 4);
    const left = x(tick) + size > sheet.width - 18 ? x(tick) - size - 1 : x(tick) + 1;
    Object.assign(sheet.pen, { fillStyle: "#ffffffdd" }).fillRect(left, row, size, 13);
    sheet.text(text, left + 2, row + 10, "left", BLUE);
  });
}

// Rings the agent whose move is being explained, and its old and new target.
function ringThePicked(sheet, { frame, number }, indices, pixels, size) {
  if (frame.explained?.run !== number) return;
  frame.explained.indices.map((index) => indices.indexOf(index)).forEach((i, role) => {
    if (i >= 0) sheet.ring(pixels[i], size(i) + 4, [BLUE, RED, GREEN][role], role ? 2 : 4, role === 1 ? [4, 3] : []);
  });
}
