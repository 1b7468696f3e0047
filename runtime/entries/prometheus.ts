// `ts-timed/prometheus`. It only reads the figures, so loading it starts no output.
export { prometheusText } from "../exporters/prometheus.ts";
