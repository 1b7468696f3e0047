// `ts-timed/rspack`. Each entry needs a file of its own, or only one of the two gets its types.
export { default } from "./webpack.ts";
