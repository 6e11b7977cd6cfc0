// The views of the app and of a replay. `new Views(element).show(frame)` draws a frame from _frames.py.
// _assets.py joins the files of this folder into one script, so they all share one scope.

// Each file in panels/ draws one kind. Those that show agents return where they are, for picking.
const PANELS = {
  density: drawDensity,
  course: drawCourse,
  race: drawRace,
  histogram: drawHistogram,
  measure: drawMeasure,
  grid: drawGrid,
  present: drawPresent,
  pull: drawPull,
  talk: drawTalk,
  degrees: drawDegrees,
  network: drawNetwork,
  lineup: drawLineup,
  explain: drawExplain,
};

function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);  // strings become text, never markup
  return made;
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
