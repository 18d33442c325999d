/** Numbers the distinct pairs of small whole numbers from 0, in the order in which they are met. */
export class PairIndex {
  readonly first: number[] = [];
  readonly second: number[] = [];
  /**
   * A cluster mostly lies in one stratum and one area, so a pair's larger member is usually enough to find it. This
   * holds, for the first pair met with each larger member, the members' difference and the pair's number plus 1.
   */
  private byLarger = new Int32Array(2 * 256);
  /** The other pairs, by open addressing; each slot holds a pair and its number plus 1. */
  private slots = new Int32Array(3 * 256);
  private mask = 255;
  private hashed = 0;

  get size(): number {
    return this.first.length;
  }

  numberOf(first: number, second: number): number {
    const { byLarger } = this;
    const at = 2 * Math.max(first, second);
    if (at >= byLarger.length || byLarger[at + 1] === 0) return this.list(at, first, second);
    return byLarger[at] === first - second ? byLarger[at + 1] - 1 : this.hash(first, second);
  }

  /**
   * Numbers a batch's pairs, whose second members are all 0 if none are given. A row with a negative member gets -1.
   * `numbers` may be one of the two columns.
   */
  numberAll(length: number, firsts: Int32Array, seconds: Int32Array | undefined, numbers: Int32Array): void {
    for (let row = this.numberKnown(0, length, firsts, seconds, numbers); row < length; ) {
      numbers[row] = this.numberOf(firsts[row], seconds === undefined ? 0 : seconds[row]);
      row = this.numberKnown(row + 1, length, firsts, seconds, numbers);
    }
  }

  /** Stops at a pair that `byLarger` lacks. With no call in it, this loop is several times as fast. */
  private numberKnown(
    from: number,
    length: number,
    firsts: Int32Array,
    seconds: Int32Array | undefined,
    numbers: Int32Array,
  ): number {
    const { byLarger } = this;
    for (let row = from; row < length; row++) {
      const first = firsts[row];
      const second = seconds === undefined ? 0 : seconds[row];
      const gap = (first - second) | 0;
      // The larger member, found without a branch that the processor could not foresee.
      const at = (first - (gap & (gap >> 31))) << 1;
      if ((first | second) < 0) numbers[row] = -1;
      else if (at < byLarger.length && byLarger[at] === gap && byLarger[at + 1] > 0)
        numbers[row] = byLarger[at + 1] - 1;
      else return row;
    }
    return length;
  }

  private list(at: number, first: number, second: number): number {
    if (at >= this.byLarger.length) {
      const longer = new Int32Array(2 * at);
      longer.set(this.byLarger);
      this.byLarger = longer;
    }
    this.byLarger[at] = first - second;
    this.byLarger[at + 1] = this.first.push(first);
    return this.second.push(second) - 1;
  }

  private hash(first: number, second: number): number {
    const slot = this.find(first, second);
    if (this.slots[slot + 2] > 0) return this.slots[slot + 2] - 1;
    this.first.push(first);
    this.second.push(second);
    this.store(this.size - 1);
    if (2 * ++this.hashed > this.mask) this.grow();
    return this.size - 1;
  }

  private find(first: number, second: number): number {
    const { slots, mask } = this;
    const mixed = Math.imul(Math.imul(first, 0x9e3779b1) + second, 0x85ebca6b);
    for (let place = (mixed ^ (mixed >>> 15)) & mask; ; place = (place + 1) & mask) {
      const slot = 3 * place;
      if (slots[slot + 2] === 0 || (slots[slot] === first && slots[slot + 1] === second)) return slot;
    }
  }

  private store(pair: number): void {
    const slot = this.find(this.first[pair], this.second[pair]);
    this.slots[slot] = this.first[pair];
    this.slots[slot + 1] = this.second[pair];
    this.slots[slot + 2] = pair + 1;
  }

  private grow(): void {
    const old = this.slots;
    this.mask = 2 * this.mask + 1;
    this.slots = new Int32Array(3 * (this.mask + 1));
    for (let slot = 0; slot < old.length; slot += 3) if (old[slot + 2] > 0) this.store(old[slot + 2] - 1);
  }
}
