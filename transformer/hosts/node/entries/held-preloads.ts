// Loaded into the hooks thread when the program registers a loader, which is when Node would have run its preloads there.
import { runHeldPreloads } from "../../../../node-patches/held-preloads.ts";

runHeldPreloads();
