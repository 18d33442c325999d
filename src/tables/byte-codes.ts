export const UNSEEN = -2;
const SLOT = 4;

/**
 * The codes of cells by their bytes, so that a value seen before costs no string. A slot holds a cell's hash, its last
 * four bytes, where its bytes are kept, and its code.
 */
export class ByteCodes {
  private slots = new Int32Array(256 * SLOT);
  private shift = 24;
  private count = 0;
  /** Each cell's bytes, ended by 0. Offset 0 marks an empty slot. */
  private kept = new Uint8Array(1024);
  private keptEnd = 1;

  /** `hash` and `tail` are those of `hashStep` and `tailStep` over the cell's bytes. */
  find(bytes: Uint8Array, start: number, end: number, hash: number, tail: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = (Math.imul(hash, 0x9e3779b1) >>> this.shift) * SLOT; ; slot = (slot + SLOT) & mask) {
      const offset = slots[slot + 2];
      if (offset === 0) return UNSEEN;
      if (slots[slot] !== hash || slots[slot + 1] !== tail) continue;
      // Under four bytes, the tail is the whole cell.
      if (end - start < 4) return slots[slot + 3];
      const { kept } = this;
      const shift = offset - start;
      let at = start;
      while (at < end && kept[at + shift] === bytes[at]) at++;
      if (at === end && kept[end + shift] === 0) return slots[slot + 3];
    }
  }

  add(bytes: Uint8Array, start: number, end: number, code: number): void {
    let hash = 0;
    let tail = 0;
    for (let at = start; at < end; at++) {
      hash = hashStep(hash, bytes[at]);
      tail = tailStep(tail, bytes[at]);
    }
    if (this.keptEnd + end - start + 1 > this.kept.length) {
      const larger = new Uint8Array(2 * (this.keptEnd + end - start + 1));
      larger.set(this.kept);
      this.kept = larger;
    }
    this.kept.set(bytes.subarray(start, end), this.keptEnd);
    if (++this.count * 2 * SLOT > this.slots.length) this.grow();
    this.place(hash, tail, this.keptEnd, code);
    this.keptEnd += end - start + 1;
  }

  private place(hash: number, tail: number, offset: number, code: number): void {
    const { slots } = this;
    let slot = (Math.imul(hash, 0x9e3779b1) >>> this.shift) * SLOT;
    while (slots[slot + 2] !== 0) slot = (slot + SLOT) & (slots.length - 1);
    slots[slot] = hash;
    slots[slot + 1] = tail;
    slots[slot + 2] = offset;
    slots[slot + 3] = code;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + 2] !== 0) this.place(old[slot], old[slot + 1], old[slot + 2], old[slot + 3]);
    }
  }
}

/** One step of FNV-1a. */
export function hashStep(hash: number, byte: number): number {
  return Math.imul(hash ^ byte, 0x01000193);
}

export function tailStep(tail: number, byte: number): number {
  return (tail << 8) | byte;
}
