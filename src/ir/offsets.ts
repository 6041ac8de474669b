/** Rising offsets into a text. A large file can have millions, so each takes four bytes, off the heap. */
export class Offsets {
  #items = new Uint32Array(16);
  #count = 0;

  push(offset: number): void {
    if (this.#count === this.#items.length) {
      const larger = new Uint32Array(this.#count * 4);
      larger.set(this.#items);
      this.#items = larger;
    }
    this.#items[this.#count++] = offset;
  }

  at(index: number): number {
    return this.#items[index] ?? 0;
  }

  countBelow(limit: number): number {
    let [low, high] = [0, this.#count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.at(middle) < limit) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
