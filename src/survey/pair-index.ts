/** Numbers the distinct pairs of small whole numbers from 0, in the order in which they are met. */
export class PairIndex {
  readonly first: number[] = [];
  readonly second: number[] = [];
  /** Open addressing; each slot holds a pair and its number plus 1. */
  private slots = new Int32Array(3 * 256);
  private mask = 255;

  get size(): number {
    return this.first.length;
  }

  numberOf(first: number, second: number): number {
    const slot = this.find(first, second);
    if (this.slots[slot + 2] > 0) return this.slots[slot + 2] - 1;
    this.first.push(first);
    this.second.push(second);
    if (2 * this.size > this.mask) this.grow();
    else this.store(this.size - 1);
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
    this.mask = 2 * this.mask + 1;
    this.slots = new Int32Array(3 * (this.mask + 1));
    for (let pair = 0; pair < this.size; pair++) this.store(pair);
  }
}
