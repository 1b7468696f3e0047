<script setup>
/** @timed */
const inner = () => outer() + 1;
</script>

<script>
/** @timed */
export function outer() {
  return 1;
}
</script>

<template>
  <i>{{ inner() }}</i>
</template>
