// For timed files that cannot name the runtime themselves. The bundler still picks Node's build or the browser's.
export * from "ts-timed/runtime";
