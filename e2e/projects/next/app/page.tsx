import { Doubler } from "./doubler";

export const dynamic = "force-dynamic";

/** @timed */
export default async function Page() {
  const start = 21;
  /** @timed */
  async function addStart(value: number) {
    "use server";
    return value + start;
  }
  return <Doubler start={start} add={addStart} />;
}
