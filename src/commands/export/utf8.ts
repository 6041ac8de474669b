import { isUtf8 } from 'node:buffer';
import { charsetInMeta, encodingOf } from '../../ir/encoding.js';
import type { SiteFile } from '../../runtime/core/files.js';
import { charsetNamed } from '../../text/codec.js';
import { byteOrderOf } from '../../text/utf16.js';

const META = /(<meta\b[^>]{0,200}?charset\s*=\s*["']?)[\w-]+/gi;
const CSS_RULE = /^(@charset\s+")[\w-]+/;

/** Whether browsers read a file of this type in the character set that the server names. XML names its own. */
export function hasCharset(type: string): boolean {
  return /^text\/(html|plain|css|javascript)|^application\/(x-)?javascript/.test(type);
}

/** The character set in which browsers showed a file. `usual` is for one that names none. */
export function charsetOf(
  { type, charset }: Pick<SiteFile, 'type' | 'charset'>,
  bytes: Buffer,
  usual?: string,
): string {
  const text = bytes.toString('latin1');
  if (isUtf8(bytes) || byteOrderOf(text)) return 'utf-8';
  const label = charset ?? /charset=([\w-]+)/i.exec(type)?.[1] ?? charsetInMeta(text);
  const [named, guessed] = [label && charsetNamed(label), encodingOf(text)];
  return named || (guessed === 'utf-8' ? guessed : (usual ?? guessed));
}

/** The character set that most of these pages name, apart from UTF-8. */
export function usualCharsetOf(pages: Iterable<Buffer>): string | undefined {
  const counts = new Map<string, number>();
  for (const page of pages) {
    const charset = charsetNamed(charsetInMeta(page.toString('latin1', 0, 4096)) ?? 'utf-8') ?? 'utf-8';
    if (charset !== 'utf-8') counts.set(charset, (counts.get(charset) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

/** The same text in UTF-8, and saying so where it names its character set. */
export function toUtf8(bytes: Buffer, charset: string): Buffer {
  const decoder = new TextDecoder(charset, { ignoreBOM: true });
  // Unless it streams, Node 20 reads windows-1252 as Latin-1.
  const converted =
    charset === 'utf-8' ? bytes : Buffer.from(decoder.decode(bytes, { stream: true }) + decoder.decode());
  return Buffer.from(declaringUtf8(converted.toString('latin1')), 'latin1');
}

export function declaringUtf8(text: string): string {
  const declare = (whole: string, lead: string): string => (/utf-8$/i.test(whole) ? whole : `${lead}utf-8`);
  return text.replace(META, declare).replace(CSS_RULE, declare);
}
