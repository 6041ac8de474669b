import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Memory } from '../runtime/core/memory.js';

/** The engine gives up somewhat below its limit, and a page may take one more large step before it is stopped. */
const USABLE_SHARE_OF_HEAP = 0.7;

let collector: (() => void) | undefined;

/** The heap, and the buffers and long strings that are kept outside it. */
export const processMemory: Memory = {
  inUse() {
    const { used_heap_size: heap, external_memory: outside } = getHeapStatistics();
    return heap + outside;
  },
  isShort() {
    const { used_heap_size: heap, heap_size_limit: limit } = getHeapStatistics();
    return heap > limit * USABLE_SHARE_OF_HEAP;
  },
  collect() {
    collector ??= exposeCollector();
    collector();
    // Buffers are freed in the background, and the next collection waits for that.
    collector();
  },
};

/** The flag holds for contexts that are made after it is set, so nobody has to start Node with it. */
function exposeCollector(): () => void {
  if (globalThis.gc) return globalThis.gc;
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  setFlagsFromString('--no-expose-gc');
  return collect;
}
