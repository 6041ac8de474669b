import { BEE_MARKS, beeFrontend } from './bee/index.js';
import { basicFrontend } from './fcbasic/index.js';
import type { Frontend } from './frontend.js';
import { apacheFrontend, firstClassFrontend, legacyFrontend, nginxFrontend } from './ssi/index.js';
import * as apache from '../runtime/apache/index.js';
import * as bee from '../runtime/bee/index.js';
import * as fcbasic from '../runtime/fcbasic/index.js';
import type { Language } from '../runtime/core/files.js';
import * as firstclass from '../runtime/firstclass/index.js';
import * as nginx from '../runtime/nginx/index.js';
import * as ssi from '../runtime/ssi/index.js';

export type Dialect = 'apache' | 'apache22' | 'nginx' | 'firstclass' | 'bee' | 'fcbasic';

export interface OwnedExtension {
  readonly extension: string;
  readonly kind: 'script' | 'library';
}

export interface DialectTraits {
  readonly language: Language;
  readonly frontend: Frontend;
  /** The modules that its compiled code imports, by their specifiers. */
  readonly runtime: Readonly<Record<string, object>>;
  /** The extensions of the files that are templates, unless the config says otherwise. */
  readonly parsed: readonly string[];
  /** Whether each extension of a name counts, as in `index.html.en`, or only the last. */
  readonly readsEveryExtension: boolean;
  /** Extensions that only this dialect uses. They need not be in `parsed`, and hold whatever the config puts there. */
  readonly owns?: readonly OwnedExtension[];
  /** The other dialects that its server ran, whose own extensions hold in its sites too. */
  readonly companions?: readonly Dialect[];
  /** What shows that a template is in this dialect, whatever the rest of its site is in. */
  readonly marks?: RegExp;
  /** Whether it parses an included file that is not a template. */
  readonly parsesEveryInclude?: boolean;
}

const USUAL = ['.shtml', '.shtm', '.html', '.htm', '.inc'];

const SSI = {
  language: 'ssi',
  runtime: {
    'ssic/runtime/apache': apache,
    'ssic/runtime/firstclass': firstclass,
    'ssic/runtime/nginx': nginx,
    'ssic/runtime/ssi': ssi,
  },
} as const;

export const DIALECTS: Readonly<Record<Dialect, DialectTraits>> = {
  apache: { ...SSI, frontend: apacheFrontend, parsed: USUAL, readsEveryExtension: true },
  apache22: { ...SSI, frontend: legacyFrontend, parsed: USUAL, readsEveryExtension: true },
  nginx: { ...SSI, frontend: nginxFrontend, parsed: USUAL, readsEveryExtension: false },
  firstclass: {
    ...SSI,
    frontend: firstClassFrontend,
    parsed: ['.shtml', '.shm', '.inc'],
    readsEveryExtension: false,
    companions: ['fcbasic'],
  },
  bee: {
    language: 'bee',
    frontend: beeFrontend,
    runtime: { 'ssic/runtime/bee': bee },
    parsed: ['.htm', '.html', '.shtml', '.inc'],
    readsEveryExtension: false,
    owns: [{ extension: '.bs', kind: 'library' }],
    marks: BEE_MARKS,
    parsesEveryInclude: true,
  },
  fcbasic: {
    language: 'fcbasic',
    frontend: basicFrontend,
    runtime: { 'ssic/runtime/fcbasic': fcbasic },
    parsed: [],
    readsEveryExtension: false,
    owns: [{ extension: '.bas', kind: 'script' }],
  },
};

export const DIALECT_NAMES = Object.keys(DIALECTS) as readonly Dialect[];
