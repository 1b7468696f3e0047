export { loadAsync as load, resolve } from "../typescript/hooks.ts";
