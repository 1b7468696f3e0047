import { render } from "svelte/server";
import { createSSRApp } from "vue";
import { renderToString } from "vue/server-renderer";
import Both from "./Both.vue";
import Count from "./Count.svelte";
import Total from "./Total.vue";

console.log(await renderToString(createSSRApp(Total)), await renderToString(createSSRApp(Both)), render(Count).body);
