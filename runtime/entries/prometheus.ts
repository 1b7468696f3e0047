// `ts-timed/prometheus`. This entry only reads the figures, and starts no output.
export { prometheusText } from "../exporters/prometheus.ts";
