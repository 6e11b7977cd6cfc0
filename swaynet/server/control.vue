<template>
  <div class="sway-control">
    <label class="sway-control-row">
      <b>{{ label }}</b>
      <select v-if="choices.length" :name="name" :value="value" @change="pick($event.target.value)">
        <option v-for="choice in choices" :key="choice" :value="choice" :selected="choice === value">{{ choice || "automatic" }}</option>
      </select>
      <input v-else type="text" :name="name" :value="shown"
             @input="typed = $event.target.value" @change="pick($event.target.value)" @blur="typed = null">
    </label>
    <input v-if="stops.length" type="range" :name="name + '-slider'" min="0" :max="stops.length - 1"
           :value="stops.indexOf(stops.includes(shown) ? shown : value)" :aria-label="label" :aria-valuetext="shown"
           :aria-valuenow="shown" :aria-valuemin="stops[0]" :aria-valuemax="stops[stops.length - 1]"
           @input="typed = stops[$event.target.value]" @change="pick(stops[$event.target.value])" @blur="typed = null">
    <small>{{ hint }}</small>
  </div>
</template>

<script>
module.exports = {
  data: () => ({ typed: null }),
  computed: { shown() { return this.typed === null ? this.value : this.typed; } },
  watch: { value() { this.typed = null; } },
};
</script>
