import { useState } from "react";
import { askWorker } from "./ask.ts";
import { countPrimes } from "./primes.ts";

/** @timed */
export function App() {
  const [answer, setAnswer] = useState("none yet");
  const count = async () => setAnswer(`${countPrimes(1000)} and ${await askWorker(100)}`);
  return (
    <button type="button" onClick={count}>
      Primes: {answer}
    </button>
  );
}
