// The `mappings` of a source map. They are encoded in batches, since an array for each segment would take up to 100
// bytes for each byte of the source.
import { encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";

const SEGMENTS_A_BATCH = 2000;

/** Segments have to come in the order of the output. */
export class Mappings {
  encoded = "";
  /** The lines of this batch. */
  lines: SourceMapSegment[][] = [[]];
  count = 0;
  /** The length of what this batch repeats of the one before. */
  overlap = 0;

  add(segment: SourceMapSegment): void {
    this.lines[this.lines.length - 1].push(segment);
    if (++this.count < SEGMENTS_A_BATCH || segment.length === 1) return;
    // A segment is encoded as its change since the one before, so a batch begins with the last of the batch before.
    this.encoded = this.toString();
    this.lines = [[segment]];
    this.overlap = encode(this.lines).length;
    this.count = 0;
  }

  toString(): string {
    return this.encoded + encode(this.lines).slice(this.overlap);
  }
}
