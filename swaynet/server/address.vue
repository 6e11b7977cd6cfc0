<template>
  <span hidden></span>
</template>

<script>
module.exports = {
  watch: { query() { history.replaceState(history.state, "", `${location.pathname}?${this.query}`); } },

  // Solara's own page names no language, forbids zooming and has a nameless bar for when it is busy.
  mounted() {
    document.documentElement.lang = "en";
    document.querySelectorAll("[role=progressbar]").forEach((bar) => bar.setAttribute("aria-label", "Working"));
    document.querySelector("meta[name=viewport]").content = "width=device-width, initial-scale=1";
  },
};
</script>
