// The views of the app and of a replay. `new Views(element).show(frame)` draws a frame from _frames.py.

const OPINION_COLOURS = [[84, 39, 136], [236, 236, 236], [179, 88, 6]];
const DENSITY_COLOURS = [[255, 255, 255], [253, 200, 130], [200, 60, 110], [20, 10, 60]];
const OPINION_AXIS = [-1, -0.5, 0, 0.5, 1];
const [BLUE, GREEN, RED, ORANGE] = ["#0072b2", "#007a59", "#c0392b", "#d55e00"];

function blend(stops, share) {
  const place = Math.min(share, 0.9999) * (stops.length - 1), i = Math.floor(place);
  return stops[i].map((low, k) => Math.round(low + (stops[i + 1][k] - low) * (place - i)));
}
const palette = (stops) => Array.from({ length: 256 }, (_, i) => [...blend(stops, i / 255), 255]);
const [BY_OPINION, BY_DENSITY] = [palette(OPINION_COLOURS), palette(DENSITY_COLOURS)];
const opinionColour = (opinion) => `rgb(${blend(OPINION_COLOURS, (opinion + 1) / 2)})`;
const unpackOpinions = (text) => Array.from(atob(text), (letter) => letter.charCodeAt(0) / 127.5 - 1);
const signed = (x, digits) => (x < 0 ? "−" : "+") + Math.abs(x).toFixed(digits);

// A byte's colour, as [red, green, blue, alpha]: of a category, or of a place on the scale.
function shadesOf(run) {
  const kinds = run.state?.palette;
  return kinds ? kinds.map((hex) => [...hex.match(/\w\w/g).map((pair) => parseInt(pair, 16)), 255]) : BY_OPINION;
}

// Round marks from 0 to just past `highest`.
function marksUpTo(highest) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(highest, 5) / 5));
  const step = unit * [1, 2, 5, 10].find((m) => m * unit * 5 >= highest);
  return Array.from({ length: Math.max(Math.ceil(highest / step), 1) + 1 }, (_, i) => i * step);
}

// A canvas, with the strokes that all panels share.
class Sheet {
  constructor(canvas) {
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = "11px sans-serif";
  }

  // Draws both axes, and returns the functions that turn values into pixels.
  axes(across, up, xName, yName, margin = 0, isNumbered = true) {
    const [left, right, top, bottom] = [44, this.width - 14, 6, this.height - 30];
    const scale = (marks, from, to) => (v) =>
      from + ((v - marks[0] + margin) / (marks.at(-1) - marks[0] + 2 * margin)) * (to - from);
    const [x, y] = [scale(across, left, right), scale(up, bottom, top)];
    const short = (v) => (v >= 1e6 ? v / 1e6 + "M" : v >= 1000 ? v / 1000 + "k" : String(v).replace("-", "−"));
    const fitting = (marks, room) => marks.filter((_, i) => i % 2 === 0 || room > marks.length - 1);
    this.box = [left, top, right - left, bottom - top];
    this.pen.strokeStyle = "#aaa";
    this.pen.strokeRect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
    fitting(up, (bottom - top) / 15).forEach((v) => this.text(short(v), left - 4, y(v) + 4, "right"));
    if (isNumbered) fitting(across, (right - left) / 36).forEach((v) => this.text(short(v), x(v), bottom + 14));
    this.text(xName, (left + right) / 2, this.height - 3);
    this.pen.save();
    this.pen.rotate(-Math.PI / 2);
    this.text(yName, -(top + bottom) / 2, 10);
    this.pen.restore();
    return [x, y];
  }

  text(words, x, y, textAlign = "center", fillStyle = "#444") {
    Object.assign(this.pen, { textAlign, fillStyle }).fillText(words, x, y);
  }

  // Centred, but kept on the sheet.
  note(words, x, y, colour) {
    const half = this.pen.measureText(words).width / 2 + 2;
    this.text(words, Math.min(Math.max(x, half), this.width - half), y, "center", colour);
  }

  stroke(strokeStyle, lineWidth, dashes = []) {
    this.pen.setLineDash(dashes);
    Object.assign(this.pen, { strokeStyle, lineWidth }).stroke();
    this.pen.setLineDash([]);
  }

  line(points, ...style) {
    this.pen.beginPath();
    points.forEach((point) => this.pen.lineTo(...point));
    this.stroke(...style);
  }

  // Each is [from, to, how far to stop short]. One path for all keeps thousands of them quick.
  arrows(all, head, ...style) {
    this.pen.beginPath();
    for (const [[x0, y0], [x1, y1], short = 0] of all) {
      const angle = Math.atan2(y1 - y0, x1 - x0);
      const back = ([x, y], length, turn) => [x - length * Math.cos(angle + turn), y - length * Math.sin(angle + turn)];
      const tip = back([x1, y1], short, 0);
      for (const from of [[x0, y0], back(tip, head, 0.45), back(tip, head, -0.45)]) {
        this.pen.moveTo(...from);
        this.pen.lineTo(...tip);
      }
    }
    this.stroke(...style);
  }

  // A circle, a square for a controller or a zealot, or a diamond for the minority.
  dot([x, y], kind, fillStyle, size) {
    const pen = this.pen, half = kind === "c" ? Math.max(size, 8) : size;
    pen.beginPath();
    if (kind === "c" || kind === "z") pen.rect(x - half, y - half, 2 * half, 2 * half);
    else if (kind === "m") [[0, -1], [1, 0], [0, 1], [-1, 0]].forEach(([a, b]) => pen.lineTo(x + 1.5 * a * size, y + 1.5 * b * size));
    else pen.arc(x, y, size, 0, 2 * Math.PI);
    pen.closePath();
    Object.assign(pen, { fillStyle }).fill();
    this.stroke("#222", kind === "e" ? 0.6 : 1.2);
  }

  ring(pixel, size, ...style) {
    this.pen.beginPath();
    this.pen.arc(...pixel, size, 0, 2 * Math.PI);
    this.stroke(...style);
  }

  // `colourAt` takes a column and a row, counted from the lower left.
  image(columns, rows, colourAt, box) {
    const image = new ImageData(columns, rows), scratch = (Sheet.scratch ||= document.createElement("canvas"));
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) image.data.set(colourAt(column, row), 4 * ((rows - 1 - row) * columns + column));
    }
    Object.assign(scratch, { width: columns, height: rows }).getContext("2d").putImageData(image, 0, 0);
    this.pen.imageSmoothingEnabled = false;
    this.pen.drawImage(scratch, ...box);
  }
}

const timeMarks = (frame) => marksUpTo(Math.max(frame.now.tick, frame.horizon || 10));
const marksSoFar = (frame) => frame.marks.filter(([tick]) => tick <= frame.now.tick);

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

function ringThePicked(sheet, { frame, number }, indices, pixels, size) {
  if (frame.explained?.run !== number) return;
  frame.explained.indices.map((index) => indices.indexOf(index)).forEach((i, role) => {
    if (i >= 0) sheet.ring(pixels[i], size(i) + 4, [BLUE, RED, GREEN][role], role ? 2 : 4, role === 1 ? [4, 3] : []);
  });
}

// Each draws one panel. Those that show agents return where they are, for picking.
const PANELS = {
  density(sheet, { frame, run }) {
    const up = run.state?.axis ?? (run.hasLevels ? [0, 0.5, 1] : OPINION_AXIS);
    const [x] = sheet.axes(timeMarks(frame), up, "tick", run.hasLevels ? "share" : run.state?.names[0] ?? "opinion");
    const shades = atob(run.film), ticks = run.filmTicks, rows = shades.length / ticks.length;
    const columns = Math.max(Math.round(x(frame.now.tick) - x(0)), 2), colours = run.hasLevels ? shadesOf(run) : BY_DENSITY;
    let shown = 0;
    sheet.image(columns, rows, (column, row) => {
      while (shown < ticks.length - 1 && ticks[shown] < (column / columns) * frame.now.tick) shown++;
      return colours[shades.charCodeAt(shown * rows + row)];
    }, [x(0), sheet.box[1], columns, sheet.box[3]]);
    markChanges(sheet, frame, x);
  },

  course(sheet, { frame, run }) {
    const [x, y] = sheet.axes(timeMarks(frame), run.state?.courseAxis ?? OPINION_AXIS, "tick", run.state?.palette ? "r" : "r (solid) and X");
    const points = (values) => run.ticks.filter((tick) => tick <= frame.now.tick).map((tick, i) => [x(tick), y(values[i])]);
    if (!run.state?.palette) sheet.line(points(run.mean), "#555", 1.5, [5, 3]);
    sheet.line(points(run.spread), run.colour, 2);
    markChanges(sheet, frame, x);
  },

  // The mean opinion of all runs, up to the finish.
  race(sheet, { frame }) {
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
  },

  histogram(sheet, { frame, run, now }) {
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
  },

  measure(sheet, { frame, run }) {
    const { name, axis, values } = run.measure, [x, y] = sheet.axes(timeMarks(frame), axis, "tick", name);
    const known = run.ticks.map((tick, i) => [tick, values[i]]).filter(([tick, value]) => tick <= frame.now.tick && value !== null);
    sheet.line(known.map(([tick, value]) => [x(tick), y(value)]), BLUE, 2);
    markChanges(sheet, frame, x);
  },

  grid(sheet, { run, now }) {
    const { side } = now.grid, shades = atob(now.grid.shades), colours = shadesOf(run);
    const size = Math.min(sheet.width, sheet.height) - 8, left = (sheet.width - size) / 2, cell = size / side;
    const at = (column, row) => shades.charCodeAt(row * side + column);
    sheet.image(side, side, (column, row) => colours[at(column, side - 1 - row)], [left, 4, size, size]);
    if (!run.state?.palette || cell < 5) return;
    // Two categories may look alike, so borders part them.
    sheet.pen.beginPath();
    for (let row = 0; row < side; row++) for (let column = 0; column < side; column++) {
      const [x, y] = [left + column * cell, 4 + row * cell];
      if (column && at(column, row) !== at(column - 1, row)) sheet.pen.rect(x, y, 0.01, cell);
      if (row && at(column, row) !== at(column, row - 1)) sheet.pen.rect(x, y, cell, 0.01);
    }
    sheet.stroke("#222", 1);
  },

  // The state now: its commonest kinds, a histogram, or its first two entries.
  present(sheet, { run, now }) {
    const { axis, names } = run.state, [low, high] = now.bounds, counts = now.bars ?? now.histogram;
    if (now.dots) {
      const [x, y] = sheet.axes(axis, axis, ...names, (axis.at(-1) - axis[0]) / 30);
      const values = Array.from(atob(now.dots), (letter) => low + (letter.charCodeAt(0) / 255) * (high - low));
      for (let i = 0; i < values.length; i += 2) sheet.dot([x(values[i]), y(values[i + 1])], "e", BLUE + "66", 3.5);
      return;
    }
    const across = now.bars ? [0, Math.max(counts.length, 2)] : axis, name = names[0] + (now.bars ? ", the commonest first" : "");
    const [x, y] = sheet.axes(across, marksUpTo(Math.max(...counts, run.agents / 10)), name, "agents", 0, !now.bars);
    const [start, step] = now.bars ? [0, 1] : [low, (high - low) / counts.length];
    counts.forEach((count, i) => {
      sheet.pen.fillStyle = now.bars ? run.state.palette[atob(now.kinds).charCodeAt(i)] : BLUE;
      sheet.pen.fillRect(x(start + i * step), y(count), Math.max(0.9 * (x(step) - x(0)), 1), y(0) - y(count));
      if (now.values?.length) sheet.text(now.values[i], x(i + 0.45), Math.max(y(count) - 3, 18), "center", "#000");
    });
  },

  pull(sheet, { frame, now }) {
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
  },

  talk(sheet, { now }) {
    const { bins, shares, tolerance, hasCells } = now.talk, shades = atob(now.talk.shades);
    const marks = !hasCells ? OPINION_AXIS : bins % 2 ? [-1, 0, 1] : [-1, 1];
    const [x, y] = sheet.axes(marks, marks, "speaker", "listener", hasCells ? 1 / (bins - 1) : 0);
    const shade = (cell) => Math.round(shades.charCodeAt(cell) * (hasCells ? 0.45 : 1));
    sheet.image(bins, bins, (speaker, listener) => BY_DENSITY[shade(speaker * bins + listener)], sheet.box);
    const level = (k) => (2 * k) / (bins - 1) - 1;
    shares.forEach((share, cell) =>
      sheet.text(Math.round(100 * share) + "%", x(level(Math.floor(cell / bins))), y(level(cell % bins)) + 4, "center", "#000"));
    if (tolerance >= 2) return;
    for (const side of [-1, 1]) {
      sheet.line([[x(-side), y(side * (tolerance - 1))], [x(side * (1 - tolerance)), y(side)]], BLUE, 1.5, [5, 3]);
    }
  },

  degrees(sheet, view) {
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
  },

  network(sheet, view) {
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
  },

  // A small network with each agent at its opinion, in a row of its own.
  lineup(sheet, { now }) {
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
  },

  explain(sheet, { frame }) {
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
  },
};

function titleOf(kind, run, now, isAlone) {
  const [r, X] = [now.spread.toFixed(3), signed(now.mean, 3)];
  const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
  if (kind === "measure") return capitalised(run.measure.name);
  if (run.state) {
    const name = run.state.names[0], course = run.state.palette ? `Spread r = ${r}` : `Spread r = ${r}, mean X = ${X}`;
    const titles = { density: `${name} over time`, course, network: `Network, by ${name}` };
    const title = titles[kind] ?? `${now.dots && kind === "present" ? run.state.names.join(" and ") : name} now`;
    return capitalised(title) + (isAlone || kind === "course" ? "" : `, with ${run.label}`);
  }
  const [long, short] = {
    lineup: [run.agents < 10 ? "Agents by opinion" : "Red pulls outwards, blue inwards, grey is unheard"],
    grid: ["The grid, by opinion", "The grid"],
    density: [run.hasLevels ? "Who holds which opinion, over time" : "Opinions over time (darker is more)", `Opinions under ${run.label}`],
    course: [`Spread r = ${r}, mean X = ${X}`, `r = ${r}, X = ${X}`],
    histogram: ["Opinions now"],
    pull: ["Mean pull: red is outwards, blue inwards", "Pull (red: outwards)"],
    talk: [`Who talks to whom${now.talk.tolerance < 2 ? " (dashes: δ)" : ""}`, "Who talks to whom"],
    degrees: ["In-degree against opinion"],
    network: [`Network: ${run.agents} agents; ${now.network?.hostile.length ? "hostile ties are red" : "new is green, unheard faint"}`, "Network"],
  }[kind];
  return isAlone ? long : short ?? long;
}

function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);  // strings become text, never markup
  return made;
}

// The panels of a model with a state. Some may have been chosen, by their usual names.
function kindsForState(run, now, isAlone, chosen) {
  const present = now.grid ? "grid" : "present";
  if (chosen) return [...new Set(chosen.map((kind) => (["density", "course"].includes(kind) ? kind : kind === "agents" && now.network ? "network" : present)))];
  return [present, "density", "course", ...(isAlone ? [run.measure && "measure", now.network && "network"] : [])].filter(Boolean);
}

// What decides which panels a frame gets, and how they are set out.
function layoutOf(frame) {
  const hasState = Boolean(frame.runs[0].state);
  const showsNoLinks = frame.runs.every((run) => run.linksAreAlike && run.agents > 12);
  const isWhole = !hasState && !showsNoLinks && frame.now.runs.some((now) => now.network);
  return { hasState, showsNoLinks, isWhole, isAlone: frame.runs.length === 1, hasPull: frame.now.runs.every((now) => now.pull) };
}

function kindsOf(frame, run, now, { hasState, showsNoLinks, isWhole, isAlone, hasPull }) {
  const agents = now.grid ? "grid" : now.network ? "network" : "degrees";
  if (frame.finish) return [agents];
  if (hasState) return kindsForState(run, now, isAlone, frame.kinds);
  if (frame.kinds) return frame.kinds.map((kind) => (kind === "agents" ? agents : kind));
  const usual = ["density", "course", "histogram", ...(hasPull ? ["pull"] : [])];
  const hasMeasure = isAlone && run.measure;
  if (showsNoLinks) return hasMeasure ? [...usual, "measure"] : usual;
  if (isAlone && isWhole) return [agents, ...usual, "talk"];
  return [...usual, "talk", hasMeasure && agents === "degrees" ? "measure" : agents];
}

function classesOf(frame, { hasState, showsNoLinks, isWhole, isAlone, hasPull }, panelsPerRun) {
  if (frame.finish) return `sway-racing sway-racers-${frame.runs.length}`;
  if ((hasState || showsNoLinks) && !frame.kinds) return `sway-few sway-${isAlone ? "panels" : "columns"}-${panelsPerRun}`;
  return `sway-runs-${frame.runs.length}${isWhole ? " sway-whole" : ""}${frame.kinds ? " sway-chosen" : ""}${hasPull ? " sway-with-pull" : ""}`;
}

function colourKey() {
  const bar = element("span", "sway-colours");
  bar.style.background = `linear-gradient(to right, ${[-1, 0, 1].map(opinionColour)})`;
  return element("span", "", "Opinion: −1 ", bar, " +1");
}

// For a network so small that its agents have names.
function lastStep(network, tick) {
  if (!network?.names?.length) return "";
  if (!tick) return "An arrow points from a speaker to its listener.";
  const { moved, names } = network, [from, to, before] = moved[0] ?? [];
  const one = from === before ? `agent ${names[to]} began to follow ${names[from]}`
    : `agent ${names[from]} moved its link from ${names[before]} to ${names[to]}`;
  return `Last step: ${["no link moved", one][moved.length] ?? `${moved.length} links moved`}.`;
}

class Views {
  // `onPick` gets the number of a run and the index of an agent.
  constructor(root, onPick) {
    Object.assign(this, { root, onPick, figures: new Map() });
    this.status = element("div", "sway-status");
    this.key = element("div", "sway-key");
    this.grid = element("div", "");
    root.classList.add("sway-views", ...(onPick ? ["sway-pickable"] : []));
    root.append(this.status, this.key, this.grid);
    this.observer = new ResizeObserver(() => this.frame && this.show(this.frame));
    this.observer.observe(this.grid);
  }

  show(frame) {
    this.frame = frame;
    const layout = layoutOf(frame), { isAlone, isWhole } = layout;
    const regimes = frame.finish ? [] : frame.runs.map((run, i) =>
      element("span", "sway-regime", isAlone ? "Now: " : `${run.label}: `, element("b", "", frame.now.runs[i].words)));
    const network = isAlone && !frame.finish && frame.now.runs[0].network;
    this.key.replaceChildren(...(isWhole && !frame.kinds ? [colourKey(), element("span", "", lastStep(network, frame.now.tick))] : []));
    this.status.replaceChildren(element("span", "", "Tick ", element("b", "", frame.now.tick.toLocaleString("en"))), ...regimes);
    const panels = frame.runs.flatMap((run, number) => {
      const now = frame.now.runs[number];
      const title = (kind) => (frame.finish ? `With ${run.label}, X = ${signed(now.mean, 2)}` : titleOf(kind, run, now, isAlone));
      return kindsOf(frame, run, now, layout).map((kind) => ({ kind, frame, run, now, number, title: title(kind) }));
    });
    this.grid.className = `sway-grid ${classesOf(frame, layout, panels.length / frame.runs.length)}`;
    if (frame.finish && !isAlone) panels.push({ kind: "race", frame, number: 0, title: "The mean opinion X" });
    if (frame.explained?.ends) panels.unshift({ kind: "explain", frame, number: 0, title: frame.explained.title });
    this.arrange(panels);
    panels.forEach((panel) => this.draw(panel));
    this.root.dataset.tick = frame.now.tick;
  }

  arrange(panels) {
    const keys = panels.map(({ kind, number }) => kind + number);
    if (keys.join() === [...this.figures.keys()].join()) return;
    this.figures.forEach((figure) => figure.remove());
    this.figures = new Map(panels.map(({ kind }, i) => {
      const figure = element("figure", kind === "grid" ? "sway-lattice" : "sway-" + kind, element("figcaption", ""), element("canvas", ""));
      figure.lastChild.setAttribute("role", "img");
      if (kind === "explain") this.status.before(figure); else this.grid.append(figure);
      return [keys[i], figure];
    }));
  }

  draw(panel) {
    const [caption, canvas] = this.figures.get(panel.kind + panel.number).children;
    const marks = ["density", "course"].includes(panel.kind) ? marksSoFar(panel.frame) : [];
    caption.textContent = caption.title = panel.title;
    canvas.setAttribute("aria-label", [panel.title, ...marks.map(([tick, text]) => `${text} from tick ${tick}`)].join("; "));
    if (!canvas.clientWidth || !canvas.clientHeight) return;
    const agents = PANELS[panel.kind](new Sheet(canvas), panel);
    canvas.onclick = agents && this.onPick && ((event) => {
      const distances = agents.pixels.map(([x, y]) => Math.hypot(x - event.offsetX, y - event.offsetY));
      this.onPick(panel.number, agents.indices[distances.indexOf(Math.min(...distances))]);
    });
  }
}
