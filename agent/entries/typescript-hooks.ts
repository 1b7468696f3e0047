export { loadAsync as load, resolveAsync as resolve } from "../typescript/hooks.ts";
