<template>
  <div class="sway-views" :data-tick="view.tick">
    <div class="sway-status">
      <span>Tick <b>{{ view.tick.toLocaleString("en") }}</b></span>
      <span v-for="(run, i) in view.runs" :key="i" class="sway-regime">
        <b v-if="view.runs.length > 1" :style="{ color: run.colour }">{{ run.rule }}:</b>
        <span v-else>Regime now:</span>
        <b>{{ run.regime }}</b>
      </span>
    </div>
    <div class="sway-grid" :class="'sway-runs-' + view.runs.length">
      <figure v-for="panel in panels" :key="panel.key" :class="'sway-' + panel.kind">
        <figcaption>{{ panel.title }}</figcaption>
        <canvas :data-panel="panel.key" role="img" :aria-label="describe(panel)" @click="choose($event, panel)"></canvas>
      </figure>
    </div>
  </div>
</template>

<script>
// Constants live in `data`, because only the exported object survives loading.
module.exports = {
  data: () => ({
    frameMilliseconds: 45,
    opinionColours: [[84, 39, 136], [236, 236, 236], [179, 88, 6]],
    densityColours: [[255, 255, 255], [253, 200, 130], [200, 60, 110], [20, 10, 60]],
    opinionAxis: [-1, -0.5, 0, 0.5, 1],
  }),

  computed: {
    view() { return JSON.parse(this.frame); },
    panels() {
      const { runs, network } = this.view;
      const each = (kind, title) => runs.map((run, i) => ({ kind, run, key: kind + i, title: title(run) }));
      const signed = (x) => (x < 0 ? "−" : "+") + Math.abs(x).toFixed(3);
      const shared = [
        ...each("density", (run) => runs.length > 1 ? `Opinions under ${run.rule}` : "Opinions over time (darker is more)"),
        ...each("course", (run) => `Spread r = ${run.spread.at(-1).toFixed(3)} (solid), mean X = ${signed(run.mean.at(-1))}`),
        ...each("histogram", () => "Opinions now"),
      ];
      if (runs.length > 1) return shared;
      const shown = network.kinds.filter((kind) => kind !== "c").length;
      const size = shown < network.of ? `${shown} of ${network.of} agents` : `${shown} agents`;
      return [...shared, ...each("network", () => `Network: ${size}, new links in green`),
              ...each("degrees", () => "In-degree against opinion")];
    },
  },

  watch: {
    frame() { this.waiting = false; this.$nextTick(this.draw); this.askForMore(); },
    playing() { this.askForMore(); },
    picked() { this.draw(); },
  },

  mounted() {
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.$el);
    this.askForMore();
  },

  destroyed() { this.observer.disconnect(); this.gone = true; },

  methods: {
    // The server computes only when asked, one frame at a time. So a slow page
    // builds no backlog, and a hidden or closed tab costs nothing.
    askForMore() {
      if (this.waiting || !this.playing) return;
      this.waiting = true;
      const pause = (this.asked || 0) + this.frameMilliseconds - performance.now();
      setTimeout(() => {
        const ask = () => {
          this.asked = performance.now();
          if (this.playing && !this.gone) this.advance(null); else this.waiting = false;
        };
        if (document.hidden) requestAnimationFrame(ask); else ask();
      }, Math.max(pause, 0));
    },

    draw() {
      for (const panel of this.panels) {
        const canvas = this.$el.querySelector(`[data-panel=${panel.key}]`);
        if (!canvas || !canvas.clientWidth) continue;
        const [width, height, scale] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
        canvas.width = width * scale;
        canvas.height = height * scale;
        const pen = canvas.getContext("2d");
        pen.scale(scale, scale);
        pen.font = "11px sans-serif";
        this["draw_" + panel.kind]({ pen, width, height }, panel.run);
      }
    },

    describe(panel) {
      const marks = ["density", "course"].includes(panel.kind) ? this.view.marks : [];
      return [panel.title, ...marks.map(([tick, text]) => `${text} from tick ${tick}`)].join("; ");
    },

    blend(stops, share) {
      const place = Math.min(share, 0.9999) * (stops.length - 1), i = Math.floor(place);
      return stops[i].map((low, k) => Math.round(low + (stops[i + 1][k] - low) * (place - i)));
    },

    opinionColour(opinion) { return `rgb(${this.blend(this.opinionColours, (opinion + 1) / 2)})`; },

    // Round marks from 0 to just past `highest`.
    marksUpTo(highest) {
      const unit = 10 ** Math.floor(Math.log10(Math.max(highest, 5) / 5));
      const step = unit * [1, 2, 5, 10].find((m) => m * unit * 5 >= highest);
      return Array.from({ length: Math.max(Math.ceil(highest / step), 1) + 1 }, (_, i) => i * step);
    },

    // Draws both axes, and returns the functions that turn values into pixels.
    axes({ pen, width, height }, across, up, xName, yName) {
      const [left, right, top, bottom] = [48, width - 16, 6, height - 30];
      const scale = (marks, from, to) => (v) => from + ((v - marks[0]) / (marks.at(-1) - marks[0])) * (to - from);
      const [x, y] = [scale(across, left, right), scale(up, bottom, top)];
      const short = (v) => (v >= 1e6 ? v / 1e6 + "M" : v >= 1000 ? v / 1000 + "k" : String(v).replace("-", "−"));
      pen.fillStyle = "#444";
      pen.strokeStyle = "#aaa";
      pen.strokeRect(left - 0.5, top - 0.5, right - left + 1, bottom - top + 1);
      pen.textAlign = "right";
      up.forEach((v) => pen.fillText(short(v), left - 5, y(v) + 4));
      pen.textAlign = "center";
      across.forEach((v) => pen.fillText(short(v), x(v), bottom + 14));
      pen.fillText(xName, (left + right) / 2, height - 3);
      pen.save();
      pen.rotate(-Math.PI / 2);
      pen.fillText(yName, -(top + bottom) / 2, 11);
      pen.restore();
      return [x, y];
    },

    timeAxes(sheet, yName) {
      return this.axes(sheet, this.marksUpTo(Math.max(this.view.tick, 10000)), this.opinionAxis, "tick", yName);
    },

    line(pen, points, colour, width, dashes = []) {
      pen.beginPath();
      points.forEach((point) => pen.lineTo(...point));
      Object.assign(pen, { strokeStyle: colour, lineWidth: width });
      pen.setLineDash(dashes);
      pen.stroke();
      pen.setLineDash([]);
    },

    markChanges({ pen, width }, x, y) {
      this.view.marks.forEach(([tick, text], i) => {
        this.line(pen, [[x(tick), y(-1)], [x(tick), y(1)]], "#0072b2", 1, [3, 3]);
        const size = pen.measureText(text).width + 4, top = y(1) + 2 + 14 * (i % 4);
        const left = x(tick) + size > width - 18 ? x(tick) - size - 1 : x(tick) + 1;
        pen.fillStyle = "#ffffffdd";
        pen.fillRect(left, top, size, 13);
        Object.assign(pen, { fillStyle: "#0072b2", textAlign: "left" });
        pen.fillText(text, left + 2, top + 10);
      });
    },

    draw_density(sheet, run) {
      const [x, y] = this.timeAxes(sheet, "opinion");
      const shades = atob(run.film), bins = run.histogram.length, ticks = run.filmTicks;
      const width = Math.max(Math.round(x(ticks.at(-1)) - x(0)), 2), image = new ImageData(width, bins);
      this.palette ||= Array.from({ length: 256 }, (_, i) => [...this.blend(this.densityColours, i / 255), 255]);
      for (let column = 0, frame = 0; column < width; column++) {
        while (frame < ticks.length - 1 && ticks[frame] < (column / width) * ticks.at(-1)) frame++;
        for (let bin = 0; bin < bins; bin++) {
          image.data.set(this.palette[shades.charCodeAt(frame * bins + bin)], 4 * ((bins - 1 - bin) * width + column));
        }
      }
      this.scratch ||= document.createElement("canvas");
      Object.assign(this.scratch, { width, height: bins }).getContext("2d").putImageData(image, 0, 0);
      sheet.pen.drawImage(this.scratch, x(0), y(1), width, y(-1) - y(1));
      this.markChanges(sheet, x, y);
    },

    draw_course(sheet, run) {
      const [x, y] = this.timeAxes(sheet, "r and X");
      const points = (values) => values.map((value, i) => [x(run.ticks[i]), y(value)]);
      this.line(sheet.pen, points(run.mean), "#555", 1.5, [5, 3]);
      this.line(sheet.pen, points(run.spread), run.colour, 2);
      this.markChanges(sheet, x, y);
    },

    draw_histogram(sheet, run) {
      const highest = Math.max(...this.view.runs.flatMap((each) => each.histogram), this.view.network.of / 10);
      const [x, y] = this.axes(sheet, this.opinionAxis, this.marksUpTo(highest), "opinion", "agents");
      const width = 2 / run.histogram.length;
      Object.assign(sheet.pen, { strokeStyle: "#555", lineWidth: 0.5 });
      run.histogram.forEach((count, bin) => {
        const left = bin * width - 1, box = [x(left), y(count), x(left + width) - x(left), y(0) - y(count)];
        sheet.pen.fillStyle = this.opinionColour(left + width / 2);
        sheet.pen.fillRect(...box);
        if (count) sheet.pen.strokeRect(...box);
      });
    },

    // A circle, a square for a controller, or a diamond for the minority.
    dot(pen, [x, y], kind, colour, size = 4.5) {
      pen.beginPath();
      if (kind === "c") pen.rect(x - 8, y - 8, 16, 16);
      else if (kind === "m") [[0, -1], [1, 0], [0, 1], [-1, 0]].forEach(([a, b]) => pen.lineTo(x + 1.7 * a * size, y + 1.7 * b * size));
      else pen.arc(x, y, size, 0, 2 * Math.PI);
      pen.closePath();
      Object.assign(pen, { fillStyle: colour, strokeStyle: "#222", lineWidth: kind === "e" ? 0.6 : 1.2 });
      pen.fill();
      pen.stroke();
    },

    draw_network({ pen, width, height }) {
      const { places, links, opinions, kinds, indices } = this.view.network;
      this.pixels = places.map(([x, y]) => [width / 2 + (x * (width - 24)) / 2.4, height / 2 + (y * (height - 20)) / 2]);
      for (const [isNew, colour, weight] of [[0, "#00000022", 0.7], [1, "#009e73", 1.4]]) {
        pen.beginPath();
        links.filter((link) => link[2] === isNew).forEach(([a, b]) => {
          pen.moveTo(...this.pixels[a]);
          pen.lineTo(...this.pixels[b]);
        });
        Object.assign(pen, { strokeStyle: colour, lineWidth: weight }).stroke();
      }
      this.pixels.forEach((pixel, i) => this.dot(pen, pixel, kinds[i], this.opinionColour(opinions[i])));
      this.picked.map((index) => this.pixels[indices.indexOf(index)]).forEach((pixel, role) => {
        if (!pixel) return;
        pen.beginPath();
        pen.arc(...pixel, 10, 0, 2 * Math.PI);
        Object.assign(pen, { strokeStyle: ["#0072b2", "#777", "#009e73"][role], lineWidth: 3 }).stroke();
      });
    },

    draw_degrees(sheet) {
      const { opinions, inDegrees, minority } = this.view.degrees;
      const up = this.marksUpTo(Math.max(...inDegrees, 30));
      const [x, y] = this.axes(sheet, this.opinionAxis, up, "opinion", "in-links");
      sheet.pen.fillStyle = "#0072b277";
      opinions.forEach((opinion, i) => sheet.pen.fillRect(x(opinion) - 1.5, y(inDegrees[i]) - 1.5, 3, 3));
      minority.forEach((i) => this.dot(sheet.pen, [x(opinions[i]), y(inDegrees[i])], "m", "#e69f00", 2.5));
    },

    choose(event, panel) {
      if (panel.kind !== "network") return;
      const distances = this.pixels.map(([x, y]) => Math.hypot(x - event.offsetX, y - event.offsetY));
      this.pick(this.view.network.indices[distances.indexOf(Math.min(...distances))]);
    },
  },
};
</script>
