import { UsageError } from '../project/usage-error.js';
import { PortError } from '../runtime/ports/port-error.js';

/** What to say for an error that the user can put right. Any other is a fault of ssic, and needs its stack. */
export function messageFor(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error instanceof UsageError || error instanceof PortError || 'syscall' in error) return error.message;
  // The binary is an optional package, which esbuild's install script fetches if it was omitted.
  return error.message.includes('is needed by esbuild')
    ? "esbuild's binary is missing, as optional packages and install scripts were both left out. Run: npm rebuild esbuild"
    : undefined;
}
