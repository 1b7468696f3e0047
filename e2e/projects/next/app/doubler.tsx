"use client";
import { useEffect, useState } from "react";
import { double } from "./actions";

/** @timed */
export function Doubler({ start, add }: { start: number; add: (value: number) => Promise<number> }) {
  const [value, setValue] = useState(start);
  // No dependencies, because the test counts on one round trip.
  useEffect(() => {
    double(start).then(add).then(setValue);
  }, []);
  return <output>{value}</output>;
}
