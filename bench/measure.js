const ROUNDS = 5;

/**
 * The median of each contender's measurements. The rounds are interleaved, so that a busy machine slows all alike, and
 * the first is a warm-up.
 */
export async function interleave(contenders, rounds = ROUNDS) {
  const samples = new Map(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const [name, measure] of Object.entries(contenders)) {
      const sample = await measure();
      if (round > 0) samples.get(name).push(sample);
    }
  }
  return Object.fromEntries(
    Array.from(samples, ([name, all]) => [name, all.sort((a, b) => a - b)[Math.floor(rounds / 2)]]),
  );
}

/** Microseconds of this process's CPU for each call. */
export async function cpuPerCall(count, call) {
  const before = process.cpuUsage();
  for (let index = 0; index < count; index++) {
    const result = call(index);
    if (result instanceof Promise) await result;
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / count;
}

/** Each time, and its ratio to that of `base`. */
export function report(title, times, base = 'ssic') {
  console.log(`\n${title}`);
  for (const [name, time] of Object.entries(times)) {
    console.log(
      `  ${name.padEnd(28)}${time.toFixed(1).padStart(9)} µs${(time / times[base]).toFixed(2).padStart(9)} × ${base}`,
    );
  }
}

/** One row of the table. The target is `{ atMost }` times the other's time, or `{ fasterBy }` so many times. */
export function reportRow(times, other, { atMost, fasterBy }) {
  const ratio = atMost ? times.ssic / times[other] : times[other] / times.ssic;
  const [claim, target, isMet] = atMost
    ? ['times its time', `at most ${atMost}`, ratio <= atMost]
    : ['times faster', `at least ${fasterBy}`, ratio >= fasterBy];
  const [own, others] = [times.ssic, times[other]].map((time) => `${time.toFixed(1).padStart(6)} µs`);
  console.log(
    `  ssic ${own}   ${other.padEnd(26)}${others}${ratio.toFixed(2).padStart(8)} ${claim.padEnd(16)}target: ${target}, ${isMet ? 'met' : 'MISSED'}`,
  );
}

export function assertSame(name, actual, expected) {
  if (!Buffer.from(actual).equals(Buffer.from(expected))) throw new Error(`${name} gives other bytes than ssic.`);
}
