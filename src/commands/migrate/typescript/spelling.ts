import type { AnyNode, Program, TemplateLiteral } from 'acorn';
import { fullAncestor } from 'acorn-walk';
import type MagicString from 'magic-string';
import { readable, spellingOf, templateText } from '../../../backend/literals.js';
import { fromUnicode } from '../../../text/bytes.js';
import { type Encoding, upperHalfOf } from '../../../text/encoded.js';

const DECLARED = /<meta\b[^<>]*?charset\s*=\s*["']?([\w-]+)/i;
const SINGLE_BYTE = /^(windows-(125\d|874)|iso-8859-\d+|koi8-[ru]|ibm866|macintosh|x-mac-cyrillic)$/;
const NOT_ASCII = /[^\0-\x7f]/;

/** How a template's bytes read. */
export class Spelling {
  readonly encoding: Required<Encoding>;
  readonly #upper: string | undefined;

  /** `usual` is the character set of the site's files that are not UTF-8 and do not name theirs. */
  constructor(text: string, usual: string) {
    const wanted = spellingOf([text]) === 'escaped' ? (declaredCharset(text) ?? usual) : 'utf-8';
    const charset = SINGLE_BYTE.test(wanted) ? wanted : 'utf-8';
    const isCrlf = text.split('\r\n').length * 2 > text.split('\n').length + 1;
    this.encoding = { charset, lineEnd: isCrlf ? '\r\n' : '\n' };
    this.#upper = charset === 'utf-8' ? undefined : upperHalfOf(charset);
  }

  /** For a comment, which need not give the bytes back. */
  read(bytes: string): string {
    const upper = this.#upper;
    return upper ? bytes.replace(/[\x80-\xff]/g, (byte) => upper.charAt(byte.charCodeAt(0) - 0x80)) : readable(bytes);
  }

  /** Rewrites the literals that have escapes for letters or line ends to use `tag`, and says whether there were any. */
  respell(program: Program, code: MagicString, tag: string): boolean {
    let isUsed = false;
    fullAncestor(program, (node, _, ancestors) => {
      const parent = ancestors.at(-2) as AnyNode;
      if (node.type === 'TemplateLiteral') isUsed = this.#respellTemplate(node, parent, code, tag) || isUsed;
      if (node.type !== 'Literal' || typeof node.value !== 'string' || !NOT_ASCII.test(node.value)) return;
      const [text] = (parent.type !== 'ImportDeclaration' && this.#spell([node.value])) || [];
      if (text === undefined) return;
      code.update(node.start, node.end, `${tag}\`${text}\``);
      isUsed = true;
    });
    return isUsed;
  }

  #respellTemplate({ quasis, start }: TemplateLiteral, parent: AnyNode, code: MagicString, tag: string): boolean {
    const oldTag = parent.type === 'TaggedTemplateExpression' ? parent.tag : undefined;
    const parts = quasis.map(({ value }) => (oldTag ? fromUnicode(value.cooked ?? '') : (value.cooked ?? '')));
    const hasEscapes = (part: string): boolean => part.includes('\r\n') || (!oldTag && NOT_ASCII.test(part));
    const texts = parts.some(hasEscapes) ? this.#spell(parts) : undefined;
    if (!texts) return false;
    for (const [index, quasi] of quasis.entries())
      if (quasi.end > quasi.start) code.update(quasi.start, quasi.end, texts[index] ?? '');
    if (oldTag) code.update(oldTag.start, oldTag.end, tag);
    else code.prependRight(start, tag);
    return true;
  }

  /** Nothing, unless the tag would give exactly these bytes back. */
  #spell(parts: readonly string[]): string[] | undefined {
    const isCrlf = this.encoding.lineEnd === '\r\n';
    const isExact = (part: string): boolean =>
      !(isCrlf && /(?<!\r)\n/.test(part)) &&
      !/[^\0-\xff]/.test(part) &&
      (this.#upper ? !this.read(part).includes('\uFFFD') : spellingOf([part]) !== 'escaped');
    if (!parts.every(isExact)) return undefined;
    return parts.map((part) =>
      templateText(fromUnicode(this.read(isCrlf ? part.replaceAll('\r\n', '\n') : part)), 'utf8'),
    );
  }
}

/** The character set that most of these pages name. */
export function usualCharset(texts: Iterable<string>): string {
  const counts = new Map<string, number>();
  for (const text of texts) {
    const charset = declaredCharset(text);
    if (charset) counts.set(charset, (counts.get(charset) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0] ?? 'windows-1252';
}

/** Other than UTF-8, which the bytes show by themselves. */
function declaredCharset(text: string): string | undefined {
  try {
    const { encoding } = new TextDecoder(DECLARED.exec(text)?.[1]);
    return encoding.startsWith('utf-') ? undefined : encoding;
  } catch {
    return undefined;
  }
}
