// Does its work, and then serves its figures until it is stopped.
import http from "node:http";
import { snapshot } from "ts-timed";
import { prometheusText } from "ts-timed/prometheus";
import { work } from "./work.built.js";

work(Number(process.argv[2]));

const server = http.createServer((_request, response) => {
  response.setHeader("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
  response.end(prometheusText());
});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify({ port: server.address().port, snapshot: snapshot() })));
