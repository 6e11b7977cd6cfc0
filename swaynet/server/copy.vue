<template>
  <div class="sway-control">
    <span class="sway-control-row">
      <b>{{ label }}</b>
      <v-btn x-small outlined @click="copy">Copy</v-btn>
    </span>
    <textarea ref="box" readonly rows="4" :aria-label="label" :value="shown"></textarea>
  </div>
</template>

<script>
module.exports = {
  computed: {
    shown() { return this.is_query ? `${location.origin}${location.pathname}?${this.text}` : this.text; },
  },
  methods: {
    // The newer clipboard interface is missing on plain http, as in a classroom.
    copy() { this.$refs.box.select(); document.execCommand("copy"); },
  },
};
</script>
