<template>
  <p>{{ double(21) }} {{ label }}</p>
</template>

<!-- <script>/** @timed */</script> -->
<script setup lang="ts" generic="T extends Array<string>">
defineProps({ label: { type: String, default: () => ["it", "ems"].join("") } });

/** @timed */
function double(value: number): number {
  return value * 2;
}
</script>
