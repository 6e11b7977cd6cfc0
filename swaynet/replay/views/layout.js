// Which panels a frame gets, and the classes by which views.css sets them out.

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
