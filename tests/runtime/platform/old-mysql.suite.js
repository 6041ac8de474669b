// What translating MySQL does on SQLite and PostgreSQL, where a real MariaDB cannot be the measure.
import { expect, test } from 'vitest';
import { openPlatform } from '../../support/platform.js';

const NOW = new Date('2003-04-01T12:00:00Z');
const RUN =
  'function run { database d query="{arg%sql}"; display "{message%database}"; foreach ((db)d) display "[{foreach|list:(@value);()}]"; }';

export function oldMysqlSuite(engine, freshDatabase) {
  /** Each statement is a page, and the result is what they print. */
  async function open(statements, options) {
    const pages = statements.map((sql, index) => [`p${index}`, `${RUN} run sql="${sql.replace(/["\\]/g, '\\$&')}";`]);
    const platform = await openPlatform(Object.fromEntries(pages), {
      now: NOW,
      ...(await freshDatabase()),
      ...options,
    });
    const results = [];
    for (const [name] of pages) results.push((await platform.visitor().send(name)).bytes);
    return { ...platform, text: results.join('') };
  }
  const run = async (...args) => (await open(...args)).text;

  test("the engine's own SQL still runs, and its tables keep their ways", async () => {
    const key = engine === 'sqlite' ? 'integer primary key autoincrement' : 'serial primary key';
    const own = engine === 'sqlite' ? "strftime('%Y', Day)" : "to_char(Day, 'YYYY')";
    expect(
      await run([
        `create table Old (ID ${key}, "Name" text, Day date)`,
        `insert into Old ("Name", Day) values ('Émile', '2003-04-01')`,
        `select "Name", "Name" || '!', ${own} from Old`,
        'select "Name" from Old',
        'with n as (select 7 / 2) select * from n',
        "insert into Old set Name = 'Zoë', Day = curdate() - interval 1 day",
        "select ID, date_format(Day, '%e %b'), Day + interval 1 day from Old where Name = 'ZOE' and Day < now()",
      ]),
    ).toBe(Buffer.from('[Émile;Émile!;2003][Émile][3][2;31 Mar;2003-04-01]').toString('latin1'));
  });

  test('bee.translateSql turns the translation off', async () => {
    expect(await run(['select 7 / 2'])).toBe('[3.5000]');
    expect(await run(['select 7 / 2'], { config: { bee: { translateSql: false } } })).toBe('[3]');
  });

  test.for([
    [
      "select * from T where match (N) against ('x')",
      /^"match \.\.\. against" cannot be translated.*--database mysql:/,
    ],
    ['select inet_aton(N) from T', /^The function "inet_aton" cannot be translated.*--database mysql:/],
    ['lock tables T write, T as u read', /^"lock tables" cannot be translated.*--database mysql:/],
    ['select N from T wher N = 1', /^The SQL cannot be read as MySQL at "N = 1".*refuses it: .*syntax error/],
    ['select now(), M from T', /^There is no column "M"\.$/],
  ])('%s is refused by name', async ([sql, message]) => {
    expect(await run(['create table T (N text)', sql])).toMatch(message);
  });

  test('an old table has its old ways: a timestamp of digits that follows changes', async () => {
    const { text, reopen } = await open([
      'create table T (N int(3) zerofill, Changed timestamp(14), Made timestamp(8), key N (N)) type=MyISAM',
      'insert into T (N) values (7)',
      'update T set N = N + 1',
      'select * from T',
      'describe T',
    ]);
    expect(text).toBe(
      '[008;20030401120000;00000000][N;int(3) unsigned zerofill;YES;;;][Changed;timestamp(14);NO;;0000-00-00 00:00:00;][Made;timestamp(8);NO;;0000-00-00 00:00:00;]',
    );
    const later = (await reopen({ now: new Date('2004-05-06T07:08:09Z') })).visitor();
    expect((await later.get('p2')) + (await later.get('p3'))).toBe('[009;20040506070809;00000000]');
  });

  test("times are in the page's zone, in summer and in winter", async () => {
    const sql = 'select now(), from_unixtime(N), unix_timestamp(from_unixtime(N)) = N from T order by N';
    const statements = ['create table T (N int)', 'insert into T values (1048985999), (1048986000)', sql];
    expect(await run(statements, { config: { timeZone: 'Europe/Oslo' } })).toBe(
      '[2003-04-01 14:00:00;2003-03-30 01:59:59;1][2003-04-01 14:00:00;2003-03-30 03:00:00;1]',
    );
  });

  test("a digest and a length are of the site's own bytes", async () => {
    const statements = [
      'create table T (N text)',
      'insert into T values (0xe980)',
      'select N, length(N), md5(N) = md5(0xe980), hex(N) from T',
    ];
    expect(await run(statements, { config: { ports: { charset: 'windows-1252' } } })).toBe('[\xe9\x80;2;1;E980]');
  });

  test('a seed makes "order by rand()" repeatable', async () => {
    const rows = Array.from({ length: 12 }, (_, index) => `(${index})`).join();
    const statements = ['create table T (N int)', `insert into T values ${rows}`, 'select N from T order by rand()'];
    const [one, again, other] = [
      await run(statements, { seed: 1 }),
      await run(statements, { seed: 1 }),
      await run(statements, { seed: 2 }),
    ];
    expect([again === one, other === one, one.length]).toEqual([true, false, 38]);
  });

  test('the steps of one statement fail together', async () => {
    expect(
      await run([
        'create table T (ID int auto_increment primary key, N int unique)',
        'insert into T values (5, 1), (null, 1)',
        'select count(*) from T',
      ]),
    ).toMatch(/unique.*\[0\]$/i);
  });
}
