// Loaded into the hooks thread when the program registers a loader, which is when Node would have run its preloads there.
import { runHeldPreloads } from "../preloads.ts";

runHeldPreloads();
