<template>
  <label class="sway-rewind">
    <b>Rewind</b>
    <input type="range" name="rewind" min="0" :max="ticks.length - 1" :value="place"
           :disabled="playing || ticks.length < 2" :aria-valuetext="'tick ' + ticks[place]"
           @input="chosen = +$event.target.value; look(chosen)">
  </label>
</template>

<script>
module.exports = {
  data: () => ({ chosen: null }),
  computed: { place() { return this.chosen === null ? this.ticks.length - 1 : this.chosen; } },
  watch: { serial() { this.chosen = null; } },
};
</script>
