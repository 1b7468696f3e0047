// The `mappings` of a source map with one source, encoded as they are added. The libraries first hold an array for each
// segment, which takes up to 100 bytes for each byte of the source.

const DIGITS = Buffer.from("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const COMMA = 44;
const SEMICOLON = 59;

/** Lines and columns count from 0. Segments have to come in the order of the output. */
export class Mappings {
  bytes: Buffer = Buffer.allocUnsafe(1024);
  length = 0;
  startsLine = true;
  /** Each field is written as its change since the last segment. */
  readonly last = { column: 0, sourceLine: 0, sourceColumn: 0 };

  writeByte(byte: number): void {
    if (this.length === this.bytes.length) this.bytes = Buffer.concat([this.bytes], this.length * 2);
    this.bytes[this.length++] = byte;
  }

  /** As a base64 VLQ: the sign in the lowest bit, then five bits a digit, with a sixth that says more follow. */
  writeNumber(value: number): void {
    let rest = value < 0 ? (-value << 1) | 1 : value << 1;
    for (; rest > 31; rest >>>= 5) this.writeByte(DIGITS[(rest & 31) | 32]);
    this.writeByte(DIGITS[rest]);
  }

  addUnmapped(column: number): void {
    if (!this.startsLine) this.writeByte(COMMA);
    this.startsLine = false;
    this.writeNumber(column - this.last.column);
    this.last.column = column;
  }

  add(column: number, sourceLine: number, sourceColumn: number): void {
    const { last } = this;
    this.addUnmapped(column);
    this.writeNumber(0); // The index of the source.
    this.writeNumber(sourceLine - last.sourceLine);
    this.writeNumber(sourceColumn - last.sourceColumn);
    last.sourceLine = sourceLine;
    last.sourceColumn = sourceColumn;
  }

  endLine(): void {
    this.writeByte(SEMICOLON);
    this.startsLine = true;
    this.last.column = 0;
  }

  toString(): string {
    return this.bytes.toString("latin1", 0, this.length);
  }
}
