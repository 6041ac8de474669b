import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { configSchema } from '../../src/index.ts';
import { readConfig } from '../../src/project/config/config.ts';
import { misfitOf } from '../../src/project/config/validate.ts';
import { siteFolder } from '../support/harness.js';
import { asFile, savedAs } from '../support/saved.js';

const read = (text, encoding = 'utf8', name = 'ssic.config.json') =>
  readConfig(siteFolder({ [name]: asFile(savedAs(text, encoding)) }));

describe('the config as people write it', () => {
  test.for([
    ['// Ours\n{ /* the old server */ "dialect": "nginx", // since 2009\n}\n// End', 'utf8'],
    ['{ "dialect": "nginx", }', 'utf8'],
    ['{ // Café\n"dialect": "nginx" }', 'windows-1252'],
    ['{ // 表\n"dialect": "nginx" }', 'shift_jis'],
    ['{ // Genève\r"dialect": "nginx" }', 'macroman'],
    ['{ "dialect": "nginx" }', 'utf8', 'SSIC.CONFIG.JSON'],
  ])('%j in %s', ([text, encoding, name]) => {
    expect(read(text, encoding, name)).toEqual({ dialect: 'nginx' });
  });

  test('a realm may have any columns, also one that nearly spells a usual one', () => {
    const config = { bee: { realms: { a: { columns: { username: 'Login', Surname: 'Name' } } } } };
    expect(read(JSON.stringify(config))).toEqual(config);
  });

  test('a key given twice gets a warning with both lines, and the later one holds', () => {
    const warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
    expect(read('{\n"limits": { "seconds": 1,\n"steps": 2,\n"seconds": 3 } }')).toEqual({
      limits: { seconds: 3, steps: 2 },
    });
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/json:4: "seconds" is given twice.* line 2 /), 'SsicWarning'],
    ]);
    warn.mockRestore();
  });

  test('what looks like a comment stays in a text', () => {
    expect(read('{ "variables": { "a": "é // /* */ ,]\\u0021" }, }')).toEqual({ variables: { a: 'é // /* */ ,]!' } });
  });

  test.for([
    ...['utf8', 'utf16', 'windows-1252', 'macroman', 'shift_jis'].map((encoding) => [
      '“dialect”: “nginx”',
      encoding,
      'This is a curly quote',
    ]),
    ['"dialect": "nginx”', 'utf8', 'This is a curly quote'],
    ['"dialect":\u00a0"nginx"', 'utf8', 'This is a no-break space'],
    ['"dialect":\u00a0"nginx"', 'macroman', 'This is a no-break space'],
    ['"dialect": "nginx\u00a0"', 'utf8', /"dialect" must be .* a no-break space/],
    ['"variables": { "a": "Café" }', 'windows-1252', 'This line is not UTF-8'],
    ['"variables": { "a": "Новости" }', 'windows-1251', 'This line is not UTF-8'],
    ['"variables": { "a": "Genève" }', 'macroman', 'This line is not UTF-8'],
    ['"variables": { "a": "代表" }', 'shift_jis', 'This line is not UTF-8'],
    ['"basic": { "files": "C:\\data" }', 'utf8', /.* a backslash must be written twice/],
    ['"basic": { "files": "C:\\users" }', 'utf8', /.* a backslash must be written twice/],
    ["'dialect': 'nginx'", 'utf8', /.* a key must be in double quotes/],
    ['"dialect": nginx', 'utf8', /.* a value must be a text in double quotes/],
    ['"htaccess": FALSE', 'utf8', /.* a value must be .* true, false/],
    ['"htaccess": "false"', 'utf8', /.* Leave out the quotes/],
    ['"dialect": "nginx', 'utf8', /.* a text has no closing quote/],
    ['"dialect": "nginx" "index": []', 'utf8', /.* a comma or a colon is missing/],
    ['# Ours', 'utf8', /.* a comment must start with \/\//],
    ['"dialect": "NGINX"', 'utf8', /.* Did you mean "nginx"\?/],
  ])('%s in %s is refused with its cause and line', ([line, encoding, cause]) => {
    for (const end of ['\n', '\r\n', '\r']) {
      const text = ['{', '"version": 1,', line, '}'].join(end);
      expect(() => read(text, encoding)).toThrow(new RegExp(`ssic.config.json:3: ${cause.source ?? cause}`));
    }
  });

  test.for(['', ' \n', '{} }', '{}, {}', '['.repeat(100_000)])('text that is no one value is refused (%#)', (text) => {
    expect(() => read(text)).toThrow('ssic.config.json:1: This is not valid JSON');
  });
});

test.for([
  [{ DIALECT: 'nginx' }, 'DIALECT', '"dialect"'],
  [{ time_zone: 'UTC' }, 'time_zone', '"timeZone"'],
  [{ limits: { second: 1 } }, 'limits.second', '"seconds"'],
  [{ limits: { maxOutputBytes: 1 } }, 'limits.maxOutputBytes', '"outputBytes"'],
  [{ seconds: 1 }, 'seconds', '{ "limits": { "seconds": ... } }'],
  [{ 'bee.module': 'a.js' }, 'bee.module', '{ "bee": { "module": ... } }'],
  [{ ports: { mail: { form: 'a' } } }, 'ports.mail.form', '"from"'],
  [{ ports: { mail: { host: 'a' } } }, 'ports.mail.host', 'one of url, from'],
  [{ hooks: { '/a.pl': { txet: 'a' } } }, 'hooks./a.pl.txet', '"text"'],
  [{ bee: { realms: { a: { tabel: 'a' } } } }, 'bee.realms.a.tabel', '"table"'],
  [{ severities: { 'utf16-source': 'off' } }, 'severities.utf16-source', '"utf-16-source"'],
  [JSON.parse('{ "__proto__": 1 }'), '__proto__', 'one of $schema'],
])('a wrong key gets a suggestion: %j', ([config, key, meant]) => {
  const text = JSON.stringify(config, undefined, 1);
  const line = text.split('\n').findIndex((each) => !each.endsWith('{')) + 1;
  expect(() => read(text)).toThrow(`:${line}: There is no setting "${key}". Did you mean ${meant}`);
});

describe('the JSON Schema', () => {
  const schema = configSchema();
  const ajv = new Ajv();
  const fitsSchema = ajv.compile(schema);
  const settingsIn = ({ properties = {}, additionalProperties }) => [
    ...Object.entries(properties).flatMap(([key, inner]) => [[key, inner], ...settingsIn(inner)]),
    ...(additionalProperties ? settingsIn(additionalProperties) : []),
  ];

  test('describes every setting, and its defaults are valid', () => {
    const settings = settingsIn(schema);
    expect(settings.length).toBeGreaterThan(60);
    expect(settings.filter(([, { description }]) => !description)).toEqual([]);
    expect(settings.filter(([, each]) => 'default' in each && !ajv.validate(each, each.default))).toEqual([]);
    expect(schema.properties.limits.properties.seconds.default).toBe(10);
  });

  test('has no setting that the docs lack', () => {
    const docs = readFileSync('docs/commands.md', 'utf8');
    expect(Object.keys(schema.properties).filter((key) => !docs.includes(`\`${key}`))).toEqual([]);
  });

  test('agrees with the validator', () => {
    const words = '.a a a/b /a /a/ ../a a.js a:1 text/plain UTC https://a.org https://a.org/b off C:\\a'.split(' ');
    const plain = fc.constantFrom(...words, '', -1, 0, 1, 2.5, true, null, [], {});
    const near = ({ enum: values, type, properties, additionalProperties, items }) => {
      if (values) return fc.constantFrom(...values);
      if (items) return fc.array(valuesFor(items), { maxLength: 2 });
      if (additionalProperties)
        return fc.dictionary(fc.constantFrom('/a', 'a'), valuesFor(additionalProperties), { maxKeys: 2 });
      if (!properties) return type === 'string' ? fc.constantFrom(...words) : plain;
      const entries = Object.entries({ ...properties, stray: {} });
      const entry = fc.oneof(...entries.map(([key, inner]) => fc.tuple(fc.constant(key), valuesFor(inner))));
      return fc.array(entry, { minLength: 1, maxLength: 2 }).map(Object.fromEntries);
    };
    const valuesFor = (part) => fc.oneof({ arbitrary: near(part), weight: 9 }, { arbitrary: plain, weight: 1 });
    // A schema cannot list the zones.
    const configs = fc
      .sample(near(schema), { seed: 1, numRuns: 10_000 })
      .filter(({ timeZone = 'UTC' }) => timeZone === 'UTC');
    expect(configs.filter((config) => fitsSchema(config) !== !misfitOf(config))).toEqual([]);
    expect(configs.filter((config) => fitsSchema(config)).length).toBeGreaterThan(1000);
    expect(configs.filter((config) => !fitsSchema(config)).length).toBeGreaterThan(1000);
  });
});
