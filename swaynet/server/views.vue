<template>
  <div></div>
</template>

<script>
module.exports = {
  watch: {
    frame() { this.waiting = false; this.views.show(JSON.parse(this.frame)); this.askForMore(); },
    playing() { this.askForMore(); },
  },

  mounted() {
    // A template cannot import, so the views that it shares with replays arrive as text.
    const Views = new Function(`${this.script}; return Views;`)();
    this.views = new Views(this.$el, this.pickable && ((run, index) => this.pick([run, index])));
    this.views.show(JSON.parse(this.frame));
    this.askForMore();
  },

  destroyed() { this.views.observer.disconnect(); this.gone = true; },

  methods: {
    // The server computes only when asked, one frame at a time. So a slow page
    // builds no backlog, and a hidden or closed tab costs nothing.
    askForMore() {
      if (this.waiting || !this.playing) return;
      this.waiting = true;
      const pause = (this.asked || 0) + this.milliseconds - performance.now();
      setTimeout(() => {
        const ask = () => {
          this.asked = performance.now();
          if (this.playing && !this.gone) this.advance(null); else this.waiting = false;
        };
        if (document.hidden) requestAnimationFrame(ask); else ask();
      }, Math.max(pause, 0));
    },
  },
};
</script>
