import type { Lowered } from '../frontends/frontend.js';
import { fromUnicode } from '../runtime/bytes.js';
import { claimedBy, hasSsi } from './languages.js';
import { utf16Source } from './problems.js';

/**
 * A template's bytes as the compiler takes them. No parser could find a directive in UTF-16, so that alone becomes UTF-8.
 * A UTF-16 page with nothing to compile keeps its bytes.
 */
export function sourceText(path: string, bytes: string): { text: string; wasUtf16: boolean } {
  const order = /^(?:(\xff\xfe)|\xfe\xff)/.exec(bytes);
  if (!order) return { text: bytes, wasUtf16: false };
  const text = fromUnicode(new TextDecoder(order[1] ? 'utf-16le' : 'utf-16be').decode(Buffer.from(bytes, 'latin1')));
  const wasUtf16 = hasSsi(text) || text.includes('${') || claimedBy(path, text) !== undefined;
  return { text: wasUtf16 ? text : bytes, wasUtf16 };
}

export function noteEncoding(lowered: Lowered, wasUtf16: boolean): Lowered {
  return wasUtf16
    ? { ...lowered, findings: [{ ...utf16Source(), span: lowered.module.source.span(0, 0) }, ...lowered.findings] }
    : lowered;
}
