// The files of a FirstClass site that are no pages themselves: its numbered templates, and the data that they show.
import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { SiteFile } from '../../runtime/core/files.js';
import { DATA_ENDING, isDataFile } from '../../runtime/firstclass/objects.js';
import { fromUnicode, lowerAscii } from '../../text/bytes.js';
import { isDotted, nameOf } from '../../text/urls.js';
import type { Config } from '../config/config.js';

const STANDARD = '.templates';
const TEMPLATE_NAME = /^(-|edit\.)?\d+$/i;

export class TemplateSet {
  /** From the site's root, with a slash at both ends. It need not exist. */
  readonly folder: string;
  /** Whether it has a numbered template, which only a FirstClass site does. */
  readonly isUsed: boolean;

  constructor(root: string, { firstclass }: Config) {
    const name = firstclass?.templates ?? namesIn(root).find((each) => each.toLowerCase() === STANDARD) ?? STANDARD;
    this.folder = posix.normalize(`/${fromUnicode(name)}/`);
    this.isUsed = namesIn(join(root, name)).some((each) => TEMPLATE_NAME.test(each));
  }

  /** Whether a path is part of the site although a name in it starts with a dot. */
  readonly shows = (path: string): boolean => {
    const inner = `${path}/`.startsWith(this.folder) ? path.slice(this.folder.length - 1) : path;
    return !isDotted(nameOf(inner) === DATA_ENDING ? inner.slice(0, -DATA_ENDING.length) : inner);
  };

  /** The file as the site has it, or why it is left out. Nothing, for a file that is none of the set's business. */
  screen(file: SiteFile, readText: () => string): SiteFile | string | undefined {
    const { path } = file;
    if (lowerAscii(nameOf(path)) === 'headermatch')
      return 'the rules of a HeaderMatch file are ignored, as their syntax is not known';
    if (isDataFile(path)) return { ...file, kind: 'private' };
    if (path.startsWith(this.folder))
      return /^(text\/|$)/.test(file.type) || TEMPLATE_NAME.test(nameOf(path))
        ? { ...file, kind: 'template', type: 'text/html', isInSet: true }
        : 'it is in the template set, which is never served';
    return TEMPLATE_NAME.test(nameOf(path)) && /<!--#|<X-FC-/i.test(readText())
      ? `it is a numbered template outside the template set ${this.folder}, and would show its source`
      : undefined;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
