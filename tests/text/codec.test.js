import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { asRawBytes, codecFor, lineEndOf, withLineEnds } from '../../dist/text/codec.js';

const SAMPLES = {
  'utf-8': 'It’s 5 € 😀',
  'iso-8859-1': 'It’s 5 €, café',
  'windows-1251': 'Лицей № 1',
  'koi8-r': 'Лицей',
  macintosh: 'café “a”',
  shift_jis: '表示 ｶﾅ',
  'euc-jp': '表示',
  gbk: '你好',
  big5: '許功蓋',
  'euc-kr': '한글',
};
const CODECS = Object.keys(SAMPLES).flatMap((charset) =>
  ['\n', '\r\n'].map((lineEnd) => codecFor({ charset, lineEnd })),
);
const piece = fc.oneof(
  fc.constantFrom('\r', '\n', '\r\n', '\xc3\xa9', '\xef\xbb\xbf', '\xed\xb2\x80', '\xf0\x9f\x92\x80', '\x95\x5c'),
  fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code)),
);
const bytes = fc.string({ unit: piece, maxLength: 12 });

test.for(Object.entries(SAMPLES))('%s agrees with iconv', ([charset, text]) => {
  const saved = iconv.encode(text, charset.replace('iso-8859-1', 'windows-1252')).toString('latin1');
  expect(codecFor({ charset }).encode(text)).toBe(saved);
  expect(codecFor({ charset }).decode(saved)).toBe(text);
});

test('any bytes come back, also when their texts are joined', () => {
  const property = fc.property(fc.constantFrom(...CODECS), bytes, bytes, (codec, first, second) => {
    expect(codec.encode(codec.decode(first) + codec.decode(second))).toBe(first + second);
    expect(codec.encode(asRawBytes(first))).toBe(first);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('a character that the character set lacks is sent as a reference', () => {
  expect(codecFor({ charset: 'windows-1251' }).encode('Я é 😀')).toBe('\xdf &#233; &#128512;');
});

test('no lone surrogate becomes markup', () => {
  expect(CODECS.filter((codec) => /[<>"']/.test(codec.encode('\udc3c\udc3e\udc22\udc27')))).toEqual([]);
});

test('lines that end in CRLF read as plain lines, and other line ends survive', () => {
  const codec = codecFor({ lineEnd: '\r\n' });
  expect(codec.decode('a\r\nb\r\n')).toBe('a\nb\n');
  expect(codec.encode(`a\n${withLineEnds('\n', 'b\n')}`)).toBe('a\r\nb\n');
  expect(codecFor().encode(`a\n${withLineEnds('\r\n', 'b\n')}`)).toBe('a\nb\r\n');
  expect(['a', 'a\n', 'a\r\n', 'a\r\nb\n', `${'a\r\n'.repeat(20)}\n`].map(lineEndOf)).toEqual([
    undefined,
    '\n',
    '\r\n',
    '\n',
    '\r\n',
  ]);
});

test('an unknown character set is refused by name', () => {
  expect(() => codecFor({ charset: 'klingon' })).toThrow('There is no character set named "klingon".');
});
