import { decodeUtf8 } from '../../../text/bytes.js';
import type { PageContext } from '../../core/page.js';
import { fromPort, toPort } from '../../ports/charset.js';
import type { Ports } from '../../ports/ports.js';
import { failure } from '../program/errors.js';

/** The ports, if the config lets the program use them for this. A page that does is never answered from a cache. */
export function granted(page: PageContext, isGranted: boolean, setting: string, place: string): Ports {
  const { ports } = page.world;
  page.isRepeatable = false;
  if (ports && isGranted) return ports;
  throw failure(70, place, `The config must grant this, in "basic.${setting}".`);
}

/** Text for a database or for TypeScript, from which it may come back. */
export function outward(page: PageContext, text: string): string {
  return toPort(text, page.world.settings.ports?.charset);
}

export function inward(page: PageContext, text: string): string {
  return fromPort(text, page.world.settings.ports?.charset);
}

/** Text for people, which never comes back. Bytes that are not UTF-8 are most likely windows-1252. */
export function legible(page: PageContext, text: string): string {
  return toPort(text, decodeUtf8(text) === undefined ? 'windows-1252' : page.world.settings.ports?.charset);
}
