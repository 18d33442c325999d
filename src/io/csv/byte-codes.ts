export const UNSEEN = -2;

/** The longest cell of digits that is looked up directly. The bundler writes an enum out as a literal, which is faster. */
export enum Digits {
  Most = 6,
}

/**
 * The codes of cells by their bytes, so that a value seen before costs no string. A cell's `tail` is its last four
 * bytes, and its `head` is the others as digits in base 263, so that up to 7 bytes the two are the cell itself.
 */
export class ByteCodes {
  /** Four numbers each: head, tail, where the bytes are kept (0 for an empty slot, -1 for a short cell), and code. */
  private slots = new Int32Array(4 * 256);
  private shift = 24;
  private count = 0;
  /** The bytes of longer cells, each ended by 0. */
  private kept = new Uint8Array(1024);
  private keptEnd = 1;
  /** Most codes are short numbers, and a plain list of those stays in the cache. It starts with the empty cell. */
  private byDigits = Int32Array.of(UNSEEN, -1);

  /** For a cell of at most `Digits.Most` digits. It is given as a number with a 1 before it, so that leading zeros count. */
  findDigits(digits: number): number {
    return digits < this.byDigits.length ? this.byDigits[digits] : UNSEEN;
  }

  find(bytes: Uint8Array, start: number, end: number, head: number, tail: number): number {
    const { slots } = this;
    for (let slot = this.home(head, tail); ; slot = (slot + 4) & (slots.length - 1)) {
      const offset = slots[slot + 2];
      if (offset === 0) return UNSEEN;
      if (slots[slot] !== head || slots[slot + 1] !== tail) continue;
      if (end - start <= 7 ? offset < 0 : offset > 0 && this.holds(offset, bytes, start, end)) return slots[slot + 3];
    }
  }

  add(bytes: Uint8Array, start: number, end: number, code: number): void {
    let head = 0;
    let tail = 0;
    let digits = 1;
    for (let at = start; at < end; at++) {
      digits = bytes[at] >= 48 && bytes[at] <= 57 ? 10 * digits + bytes[at] - 48 : NaN;
      head = (Math.imul(head, 263) + (tail >>> 24)) | 0;
      tail = (tail << 8) | bytes[at];
    }
    if (digits > 0 && end - start <= Digits.Most) {
      this.addDigits(digits, code);
      return;
    }
    if (++this.count * 8 > this.slots.length) this.grow();
    this.place(head, tail, end - start <= 7 ? -1 : this.keep(bytes.subarray(start, end)), code);
  }

  private addDigits(digits: number, code: number): void {
    if (digits >= this.byDigits.length) {
      const longer = new Int32Array(Math.ceil(1.25 * digits)).fill(UNSEEN);
      longer.set(this.byDigits);
      this.byDigits = longer;
    }
    this.byDigits[digits] = code;
  }

  private home(head: number, tail: number): number {
    const mixed = Math.imul(Math.imul(head, 0x85ebca6b) + tail, 0x9e3779b1);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> this.shift) << 2;
  }

  private holds(offset: number, bytes: Uint8Array, start: number, end: number): boolean {
    const { kept } = this;
    const shift = offset - start;
    let at = start;
    while (at < end && kept[at + shift] === bytes[at]) at++;
    return at === end && kept[end + shift] === 0;
  }

  private keep(cell: Uint8Array): number {
    const offset = this.keptEnd;
    this.keptEnd += cell.length + 1;
    if (this.keptEnd > this.kept.length) {
      const larger = new Uint8Array(2 * this.keptEnd);
      larger.set(this.kept);
      this.kept = larger;
    }
    this.kept.set(cell, offset);
    return offset;
  }

  private place(head: number, tail: number, offset: number, code: number): void {
    const { slots } = this;
    let slot = this.home(head, tail);
    while (slots[slot + 2] !== 0) slot = (slot + 4) & (slots.length - 1);
    slots[slot] = head;
    slots[slot + 1] = tail;
    slots[slot + 2] = offset;
    slots[slot + 3] = code;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let slot = 0; slot < old.length; slot += 4) {
      if (old[slot + 2] !== 0) this.place(old[slot], old[slot + 1], old[slot + 2], old[slot + 3]);
    }
  }
}
