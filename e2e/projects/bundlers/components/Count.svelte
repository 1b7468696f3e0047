<script lang="ts">
let { start = 4 } = $props();

/** @timed */
function triple(value: number): number {
  return value * base();
}
</script>

<script module lang="ts">
/** @timed */
const base = () => 3;
</script>

<p>{triple(start)}</p>
