// The state now: its commonest kinds, a histogram, or its first two entries.
function drawPresent(sheet, { run, now }) {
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
}
