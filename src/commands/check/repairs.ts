import { posix } from 'node:path';
import MagicString from 'magic-string';
import type { Source } from '../../ir/source.js';
import { lowerAscii, toUnicode } from '../../text/bytes.js';
import { folderOf } from '../../text/urls.js';
import type { Diagnostic } from '../../server/api.js';
import { type Survey, shown } from '../../project/survey/survey.js';
import { groupBy } from './group-by.js';
import { wrongCase } from './problems.js';

/** A file's bytes, before and after. */
export interface Repair {
  readonly path: string;
  readonly before: string;
  readonly after: string;
  readonly count: number;
}

const HINT = 'ssic check --fix repairs this.';
const CURLY = String.raw`\xe2\x80[\x9c\x9d]|[\x93\x94]`;
const INCLUDE = new RegExp(
  String.raw`<!--#(\s*)(?:include|fsize|flastmod)\s+(file|virtual)\s*=\s*(["']|${CURLY})([^"'\r\n<>$%]*?)(["']|${CURLY})\s*-->`,
  'dgi',
);
const SPACED = /<!--#(\s+)(?=(?:echo|set|config|if|elif|else|endif|printenv)\b)/gi;
const BEE_INCLUDE = /(?:<bee:?)?include()\s+()(["'])([^"'\r\n{%]*)(["'])/dgi;

/**
 * Finds the directives that fail now, and that one mechanical change would make work. So no page that works is altered.
 * Their diagnostics come back with a hint that says so.
 */
export function findRepairs(site: Survey): { repairs: Repair[]; diagnostics: Diagnostic[] } {
  const { files } = site.project;
  const errors = groupBy(
    site.diagnostics.filter(({ severity }) => severity === 'error'),
    ({ file }) => file,
  );
  const isApache = site.project.dialect.name.startsWith('apache');
  const changed = new Map<Diagnostic, Diagnostic>();

  /** The path as it should be written, if exactly one file can be meant. */
  function correct(written: string, from: string): string | undefined {
    const path = written.replaceAll('\\', '/');
    const whole = path.startsWith('/') ? path : folderOf(from) + path;
    if (posix.normalize(`.${whole}`).startsWith('../')) return undefined;
    const wanted = posix.normalize(whole);
    const file = files.find(files.spell?.(wanted) ?? wanted);
    if (!file || file.kind === 'program' || file.guard) return undefined;
    if (file.path === wanted) return path;
    return path.startsWith('/') ? file.path : posix.relative(folderOf(from), file.path);
  }

  function repair(source: Source, pattern: RegExp, faults: readonly Diagnostic[]): Repair[] {
    const edited = new MagicString(source.text);
    let count = 0;
    const byPlace = groupBy(faults, ({ line, column }) => `${line}:${column}`);
    const faultsAt = (offset: number): Diagnostic[] => {
      const { line, column } = source.position(offset);
      return byPlace.get(`${line}:${column}`) ?? [];
    };
    for (const found of source.text.matchAll(pattern)) {
      const here = faultsAt(found.index);
      const [, space = '', attribute = '', opening = '', value = '', closing = ''] = found;
      const written = value.replace(/\?.*/, '');
      const path = here.length > 0 ? correct(written, source.path) : undefined;
      if (path === undefined) continue;
      const isCurly = /[^"']/.test(opening + closing);
      const needsVirtual = isApache && lowerAscii(attribute) === 'file' && /^\/|^\.\.\//.test(path);
      const wanted = [
        isApache ? '' : space,
        needsVirtual ? 'virtual' : attribute,
        isCurly ? '"' : opening,
        path + value.slice(written.length),
        isCurly ? '"' : closing,
      ];
      const edits = wanted.flatMap((text, group) =>
        text === found[group + 1] ? [] : [{ text, range: found.indices?.[group + 1] }],
      );
      if (edits.length === 0) continue;
      for (const { text, range: [start, end] = [0, 0] } of edits) edited.update(start, end, text);
      count++;
      const isWrongCase = path !== written.replaceAll('\\', '/');
      const { code, message } = wrongCase(written, path);
      const named = isWrongCase && { code, message: toUnicode(message) };
      for (const fault of here) changed.set(fault, { ...fault, ...named, hint: HINT });
    }
    for (const { index, 1: space = '' } of isApache && pattern === INCLUDE ? source.text.matchAll(SPACED) : []) {
      const here = faultsAt(index);
      if (here.length === 0) continue;
      edited.remove(index + '<!--#'.length, index + '<!--#'.length + space.length);
      count++;
      for (const fault of here) changed.set(fault, { ...fault, hint: HINT });
    }
    return count > 0 ? [{ path: source.path, before: source.text, after: edited.toString(), count }] : [];
  }

  const repairs = [...site.templates].flatMap(([path, { module, language }]) => {
    const faults = errors.get(shown(path));
    // A UTF-16 file is compiled from other bytes than it has.
    if (!faults || module.source.text === '' || module.source.text !== site.project.folder.textOf(path)) return [];
    return repair(module.source, language === 'bee' ? BEE_INCLUDE : INCLUDE, faults);
  });
  return { repairs, diagnostics: site.diagnostics.map((each) => changed.get(each) ?? each) };
}
