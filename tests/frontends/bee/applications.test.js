// What applications of 2003 met: slips that check must name, and sites in Latin-1.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkSite } from '../../../src/index.ts';
import { script } from '../../support/bee.js';
import { siteFolder } from '../../support/harness.js';
import { openPlatform, runPlatform } from '../../support/platform.js';

async function findings(code, files) {
  const { diagnostics } = await checkSite(siteFolder(files), { dialect: 'bee' });
  return diagnostics.filter((each) => each.code === code).map(({ line, message, hint }) => ({ line, message, hint }));
}

test('a second conversion is named, with the nested form', async () => {
  const lines = [
    '${form%q|substr:0,3|htmldisp}',
    '${={form%q|substr:0,3}|htmldisp} ${form%q|foundre:a|trim} ${a|list:(x)|(y)}',
    script('display "{q}" conv="trim|uppercase";'),
  ];
  expect(await findings('bee-chained-conversion', { 'a.htm': lines.join('\n') })).toMatchObject([
    { line: 1, hint: 'Nest them: {={form%q|substr:0,3}|htmldisp}' },
    { line: 3, hint: 'Nest them: {={name|trim}|uppercase}' },
  ]);
});

test('a count that vanishes from a pattern is named, and both remedies work', async () => {
  const remedies = 'display "{=2003|foundre:^[0-9]{4,4}$}"; display 2003 !conv="foundre:^[0-9]{4}$";';
  const page = `\${y|foundre:^[0-9]{4}$}\n${script(remedies)}\${y|substr:{4}}`;
  expect(await findings('bee-vanishing-count', { 'a.htm': page })).toMatchObject([
    { line: 1, hint: expect.stringContaining('{4,4}') },
  ]);
  expect(await runPlatform(remedies)).toBe('11');
});

test('the Portal Object is named, unless the site supplies it', async () => {
  const page = { 'a.htm': '<beept%application>\n${pt%SiteName} ${script%x} ${pt%SiteName}' };
  expect(await findings('portal-object', page)).toMatchObject([
    { line: 1, message: expect.stringMatching(/: pt%application, pt%SiteName\.$/) },
  ]);
  const supplied = {
    ...page,
    'site.mjs': "export const commands = { application: (_, call) => call.set('this%SiteName', 'Ours') };",
  };
  const config = { bee: { module: 'site.mjs' } };
  expect(await findings('portal-object', { ...supplied, 'ssic.config.json': JSON.stringify(config) })).toEqual([]);
  expect(await (await openPlatform(supplied, { config })).visitor().get('a')).toBe('\nOurs  Ours');
});

test('check names the SQL that cannot be translated, and no other', async () => {
  const queries = [
    "select * from T where match (A) against ('{form%q}') limit {form%n}",
    'select inet_aton(A) from T',
    "selct 1; select A from T where B = '{form%q}' ordr by A",
    "select A from T where B = '{form%q}' ordr by A",
    'select {fields} from {table} {where} order by A {form%dir}',
    "insert into T values (null, date_format(now(), '{format}'), md5('{form%q}'))",
    'select a.A, b.* from T a left join U b using (K) where a.B in (select B from U) group by 1',
    "select strftime('%Y', A) || 'x' from T",
  ];
  const page = { 'a.htm': queries.map((query) => script(`database d query="${query}";`)).join('\n') };
  expect(await findings('untranslatable-sql', page)).toMatchObject([
    { line: 1, message: '"match ... against" cannot be translated from MySQL.' },
    { line: 2, message: 'The function "inet_aton" cannot be translated from MySQL.' },
    { line: 4, message: 'The SQL cannot be read as MySQL at "ordr by A".' },
  ]);
  const config = JSON.stringify({ ports: { databases: { site: 'mysql://localhost/site' } } });
  expect(await findings('untranslatable-sql', { ...page, 'ssic.config.json': config })).toEqual([]);
});

test('"seek" may be left blank, and a "!" negates only if the page wrote it', async () => {
  const statements = `database d query="select 1 as N" seek=; display "{status%database}"; database d seek= dbid=""; display "{status%database}";
    text a default=A anchor="" display="{form%v}"; text b default=B anchor="" display="!!0"; text c default=C anchor="" display="!no";`;
  expect(await runPlatform(statements, { query: { v: '!1' } })).toBe('00AC');
});

test('a site that says Latin-1 in <meta> mails and stores its accents, and finds those that it stored before', async () => {
  const page = (statements) =>
    Buffer.from(
      `<meta http-equiv="Content-Type" content="text/html; charset=ISO-8859-1">${script(statements)}`,
      'latin1',
    );
  const files = {
    'add.htm':
      page(`database d query="create table if not exists T (N text)"; database d query="insert into T values ('Renée')";
      mailto to=a@example.org subject=Hi body="Renée";`),
    'find.htm': page(
      `database d query="select N, ascii(substring(N, 4)) as C from T where N = 'RENÉE'"; foreach ((db)d) display "[{foreach:N} {foreach:C}]";`,
    ),
  };
  const before = await openPlatform(files, { config: { ports: { charset: 'utf-8' } } });
  await before.visitor().get('add');
  const { dataDir } = before.options;
  const now = (await openPlatform(files, { dataDir, runner: 'bundle' })).visitor();
  await now.get('add');
  expect((await now.send('find')).bytes).toContain(`[Renée ${0xf7_e9}][Renée 233]`);
  const mails = readdirSync(join(dataDir, 'outbox')).map((name) => readFileSync(join(dataDir, 'outbox', name), 'utf8'));
  expect(mails.filter((mail) => mail.includes('Ren=C3=A9e'))).toHaveLength(1);
});
