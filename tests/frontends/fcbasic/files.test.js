import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { compile } from '../../../src/index.ts';
import { runBasicFile } from '../../../src/commands/run/basic-run.js';
import { RUNNERS, scratch } from '../../support/harness.js';

const MAIN = (word) => `' ${word}\nSub Main()\n10 Print Label(1); _\n  "${word}"\nRunApp "Next"\nEnd Sub\n`;
const MODULE = (word) => `Function Label(n As Long) As String ' ${word} _\nLabel = "${word}" & n\nEnd Function\n`;
const NAMES = ['main.bas', 'lib.bas', 'next.bas'];

/** `output` is the encoding of what the program prints, where that is not the file's own. */
const FORMS = {
  'a byte order mark': { change: (text) => `\ufeff${text}` },
  CRLF: { change: (text) => text.replaceAll('\n', '\r\n') },
  CR: { change: (text) => text.replaceAll('\n', '\r') },
  'no final line end': { change: (text) => text.trimEnd() },
  'a final Ctrl-Z': { change: (text) => `${text}\x1a` },
  'a Ctrl-Z on the last line': { change: (text) => `${text.trimEnd()}\x1a` },
  'UTF-16LE': { change: (text) => `\ufeff${text}`, encoding: 'utf-16le', output: 'utf8', warns: true },
  'UTF-16BE': { change: (text) => `\ufeff${text}`, encoding: 'utf-16be', output: 'utf8', warns: true },
  'windows-1252': { encoding: 'windows-1252', word: '“é…\u00a0”' },
  'windows-1251': { encoding: 'windows-1251', word: 'причал' },
  'Mac Roman': { encoding: 'macintosh', word: 'Öé’' },
  // The second bytes of these are a backslash and an underscore.
  Shift_JIS: { encoding: 'shift_jis', word: '表ダ' },
  'upper case': { change: (text) => text.toUpperCase(), word: 'É', names: NAMES.map((name) => name.toUpperCase()) },
  'spaces and accents in paths': { names: ['mon été/café 1.bas', 'mon été/bibliothèque 2.bas', 'mon été/Next.bas'] },
};

const WAYS = {
  ...Object.fromEntries(
    Object.entries(RUNNERS).map(([way, open]) => [
      way,
      async (root, name) => {
        const site = await open(root, {});
        return site.render(encodeURI(`/${name}`)).finally(() => site.close());
      },
    ]),
  ),
  async run(root, name) {
    const found = [];
    const page = await runBasicFile(join(root, name), { onCompiled: (diagnostics) => found.push(...diagnostics) });
    return { ...page, diagnostics: [...found, ...page.diagnostics] };
  },
};

test.for(Object.keys(FORMS))('%s', async (form) => {
  const { change = String, encoding = 'utf8', output = encoding, word = 'é', names = NAMES, warns } = FORMS[form];
  const root = join(scratch(), 'site');
  mkdirSync(dirname(join(root, names[0])), { recursive: true });
  for (const [index, text] of [MAIN(word), MODULE(word), 'Print 2\n'].entries())
    writeFileSync(join(root, names[index]), iconv.encode(change(text), encoding));

  // A build differs only in how it finds files.
  for (const way of names === NAMES ? ['openSite', 'run'] : Object.keys(WAYS)) {
    const { body, diagnostics } = await WAYS[way](root, names[0]);
    expect(Buffer.from(body)).toEqual(iconv.encode(`${word}1${word}\n2\n`, output));
    expect(diagnostics.map(({ severity, file }) => `${severity} ${file}`).toSorted()).toEqual(
      warns ? names.map((name) => `warning ${name}`).toSorted() : [],
    );
  }
});

test.for(['utf8', 'windows-1252', 'macintosh'])('pasted characters in %s are named', (encoding) => {
  const lines = [
    'Print “a”',
    'Print "a”',
    'Print\u00a01',
    'Print 1 ’ a comment',
    'Print "“\u00a0" + \' ’',
    'Dim é As Long',
  ];
  const { diagnostics } = compile(iconv.encode(lines.join('\n'), encoding), { filename: 'main.bas' });
  const named = diagnostics.filter(({ code }) => code === 'pasted-character');
  expect(
    named.map(({ line, column, message }) => [line, column, /curly quote|no-break space/.exec(message)?.[0]]),
  ).toEqual([
    [1, 7, 'curly quote'],
    [2, 9, 'curly quote'],
    [3, 6, 'no-break space'],
    [4, 9, 'curly quote'],
  ]);
  expect(diagnostics.at(-1)).toMatchObject({ line: 6, hint: expect.stringContaining('ASCII') });
});
