/** What a host can tell of its engine's memory. */
export interface Memory {
  /** In bytes, with garbage. It must be cheap. */
  inUse(): number;
  /** Whether the engine is close to running out. */
  isShort(): boolean;
  /** Frees all garbage, which is slow. */
  collect(): void;
}

/** A site's view of the memory, which it shares among its requests. */
export interface Meter {
  readonly memory: Memory;
  /** The page that ran last, as its account. Nothing, if the server has done other work since. */
  user?: Account | undefined;
  /** Set by a page that has held much, all of which is garbage once it ends. */
  isLittered?: boolean;
}

/** How much a page may announce, and for how long it may run, between two readings. */
const [BYTES_BETWEEN_READINGS, MS_BETWEEN_READINGS] = [4 * 1024 * 1024, 2];

/**
 * How much one page holds. An engine counts only for the whole process, so a page is charged with the growth between two
 * readings if nothing else ran between them, and otherwise with what it has announced.
 */
export class Account {
  readonly #meter: Meter;
  readonly #limit: number;
  #held = 0;
  #announced = 0;
  #wasAlone = false;
  #last = 0;
  #lowest = Infinity;
  #nextReading: number | undefined;
  /** The first collection comes early, as growth can hide behind older garbage that is freed meanwhile. */
  #collectAt: number;

  constructor(meter: Meter, limit: number) {
    this.#meter = meter;
    this.#limit = limit;
    this.#collectAt = limit / (meter.isLittered ? 32 : 4);
  }

  /** Whether so much has been announced that it is time for `allows`. */
  announce(bytes: number): boolean {
    if (this.#meter.user !== this) [this.#meter.user, this.#wasAlone] = [this, false];
    return (this.#announced += bytes) >= BYTES_BETWEEN_READINGS;
  }

  /** Whether the page may go on, and take `coming` bytes more, which it has announced. */
  allows(now: number, coming: number): boolean {
    if (!this.announce(0) && now < (this.#nextReading ??= now + MS_BETWEEN_READINGS)) return true;
    const { memory } = this.#meter;
    this.#read(this.#wasAlone ? undefined : this.#announced - coming);
    this.#announced = coming;
    // Once the process has grown, even the short stretches of a page that often waits are worth a reading.
    this.#nextReading = this.#last - this.#lowest > this.#limit / 8 ? now : now + MS_BETWEEN_READINGS;
    const isEndangering = (): boolean => this.#held + coming > BYTES_BETWEEN_READINGS * 4 && memory.isShort();
    if (this.#held + coming <= this.#collectAt && !isEndangering()) return true;

    memory.collect();
    this.#read();
    this.#meter.isLittered = this.#held > this.#limit / 8;
    this.#collectAt = Math.max(this.#limit, this.#held + this.#limit / 8);
    return this.#held + coming <= this.#limit && !isEndangering();
  }

  #read(charge?: number): void {
    const inUse = this.#meter.memory.inUse();
    this.#lowest = Math.min(this.#lowest, inUse);
    // No page holds more than the whole process has gained.
    this.#held = Math.min(Math.max(this.#held + (charge ?? inUse - this.#last), 0), inUse - this.#lowest);
    this.#last = inUse;
    this.#wasAlone = true;
  }
}
