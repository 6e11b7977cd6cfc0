// The words and the key above the panels.

// `isAlone` says that there is one run, and so room for the longer title.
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
