<template>
  <button class="sway-jump" type="button" @click="jump">Settings ↓</button>
</template>

<script>
module.exports = {
  methods: {
    jump() { this.$el.closest(".sway").querySelector(".sway-side").scrollIntoView({behavior: "instant"}); },
  },
};
</script>
