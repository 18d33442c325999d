/** Small whole numbers in Parquet's mix of repeated and bit-packed runs, read a few at a time. */
export class Runs {
  private readonly bytes: Uint8Array;
  private readonly bits: number;
  /** The byte at which the next run begins. */
  private next = 0;
  /** How many numbers the current run has left. */
  private left = 0;
  /** In a packed run, the byte and the bit at which the next number begins. In any other, `at` is -1. */
  private at = -1;
  private bit = 0;
  private repeated = 0;

  constructor(bytes: Uint8Array, bits: number) {
    if (bits > 32) throw new Error("a page's codes are too wide");
    this.bytes = bytes;
    this.bits = bits;
    // Codes of no bits are all 0, and a writer need not store any run of them.
    if (bits === 0) this.left = Infinity;
  }

  /** Fills the first `count` places. */
  read(into: Int32Array, count: number): void {
    for (let done = 0; done < count; ) {
      if (this.left === 0) this.beginRun();
      const end = Math.min(count, done + this.left);
      if (this.at < 0) into.fill(this.repeated, done, end);
      else this.unpack(into, done, end);
      this.left -= end - done;
      done = end;
    }
  }

  private beginRun(): void {
    const { bytes, bits } = this;
    let header = 0;
    for (let byte = 128, worth = 1; byte >= 128; worth *= 128) {
      if (this.next >= bytes.length || worth > 2 ** 28) throw lacksRows();
      byte = bytes[this.next++];
      header += (byte & 127) * worth;
    }
    const start = this.next;
    const length = Math.floor(header / 2);
    if (header % 2 === 1) {
      // A writer may leave out the padding of the last run.
      this.left = Math.min(8 * length, Math.floor((8 * (bytes.length - start)) / bits));
      this.next += length * bits;
      this.at = start;
      this.bit = 0;
      return;
    }
    this.next += (bits + 7) >> 3;
    if (this.next > bytes.length) throw lacksRows();
    this.left = length;
    this.at = -1;
    this.repeated = 0;
    for (let at = this.next - 1; at >= start; at--) this.repeated = (this.repeated << 8) | bytes[at];
  }

  private unpack(into: Int32Array, from: number, to: number): void {
    const { bytes, bits } = this;
    const mask = -1 >>> (32 - bits);
    let { at, bit } = this;
    for (let row = from; row < to; row++) {
      let value = bytes[at] >> bit;
      for (let held = 8 - bit, byte = at + 1; held < bits; held += 8) value |= bytes[byte++] << held;
      into[row] = value & mask;
      at += (bit + bits) >> 3;
      bit = (bit + bits) & 7;
    }
    this.at = at;
    this.bit = bit;
  }
}

function lacksRows(): Error {
  return new Error("a page lacks some of its rows");
}
