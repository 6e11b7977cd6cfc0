<template>
  <label class="sway-control">
    <b>{{ label }}</b>
    <input type="file" :name="name" @change="send">
  </label>
</template>

<script>
module.exports = {
  methods: {
    async send(event) {
      const file = event.target.files[0];
      if (!file) return;
      // One byte past the limit is enough for the server to refuse the file.
      const bytes = await file.slice(0, this.limit + 1).arrayBuffer();
      const reader = new FileReader();
      reader.onload = () => this.receive({ name: file.name, content: reader.result.split(",")[1] || "" });
      reader.readAsDataURL(new Blob([bytes]));
      event.target.value = "";
    },
  },
};
</script>
