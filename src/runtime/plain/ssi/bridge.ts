// The plain functions are the exact runtime's, with ordinary strings in and out.
import type { PageContext } from '../../core/page.js';
import { recover } from '../../ssi/faults.js';
import { migratedFault } from '../../ssi/problems.js';
import { fromUnicode } from '../../../text/bytes.js';
import type { Page } from '../page/page.js';

type LookUp = (context: PageContext, path: string, place: string) => boolean;

/** What an include writes. Nothing if it fails, which it has then reported. */
export function outputOf({ context, codec }: Page, lookUp: LookUp, path: string): string | undefined {
  const { output } = context;
  context.output = '';
  try {
    return lookUp(context, codec.encode(path), context.place) ? codec.decode(context.output) : undefined;
  } finally {
    context.output = output;
  }
}

/** Nothing if `compute` meets a fault of the template, which is then reported. */
export function attempt({ context, codec }: Page, compute: () => string): string | undefined {
  try {
    return codec.decode(compute());
  } catch (error) {
    recover(context, error, context.place);
    return undefined;
  }
}

export function report({ context }: Page, message: string): void {
  context.report(migratedFault(fromUnicode(message)), context.place);
}

export function decoded({ codec }: Page, bytes: string | undefined): string | undefined {
  return bytes && codec.decode(bytes);
}

/** Runs a function that works on bytes. */
export function onBytes({ codec }: Page, change: (bytes: string) => string, text: string): string {
  return codec.decode(change(codec.encode(text)));
}
