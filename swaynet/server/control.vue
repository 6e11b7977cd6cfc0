<template>
  <label class="sway-control">
    <span class="sway-control-row">
      <b>{{ label }}</b>
      <output v-if="stops.length">{{ dragged || value }}</output>
      <select v-else-if="choices.length" :name="name" :value="value" @change="pick($event.target.value)">
        <option v-for="choice in choices" :key="choice" :value="choice">{{ choice || "automatic" }}</option>
      </select>
      <input v-else type="text" :name="name" :value="typed === null ? value : typed"
             @input="typed = $event.target.value" @change="pick($event.target.value)" @blur="typed = null">
    </span>
    <input v-if="stops.length" type="range" :name="name" min="0" :max="stops.length - 1"
           :value="stops.indexOf(dragged || value)" @input="dragged = stops[$event.target.value]"
           @change="pick(stops[$event.target.value])" @blur="dragged = null">
    <small>{{ hint }}</small>
  </label>
</template>

<script>
module.exports = {
  data: () => ({ dragged: null, typed: null }),
  watch: { value() { this.dragged = this.typed = null; } },
};
</script>
