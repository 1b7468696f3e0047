// The tag option `lines`. A row finds its statements in the descriptor, so this only brings the code that lists them.
import { type Attachment, attach } from "../calls/attach.ts";
import { terminal } from "../platform/host.ts";
import { shared } from "../platform/shared.ts";
import { listingsUnder } from "../text/listing.ts";
import type { MakeSite } from "./site.ts";

const listings = shared<Attachment>("listings", {
  underTable: ({ functions }) => listingsUnder(functions, terminal()),
});

export function lines(make: MakeSite): MakeSite {
  attach(listings);
  return make;
}
