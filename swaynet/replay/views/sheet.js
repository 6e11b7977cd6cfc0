// Drawing on a canvas: axes, lines, arrows, dots and images.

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
