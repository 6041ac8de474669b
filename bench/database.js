// BEE's paged lists and long walks. The database works in another process, so these are times on the clock.
// SSIC_DATABASES may list the URLs of empty databases on servers, with spaces between them.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openPorts } from '../dist/host/ports/index.js';
import { importDump } from '../dist/commands/import/import.js';
import { openSite } from '../dist/index.js';
import { interleave, reportRow } from './measure.js';

const CALLS = 10;
const script = (statements) => `<script language="bee">${statements}</script>`;
const list = (order) =>
  script(`Part%table = Small; Part%where = "Qty > 10"; Part%orderby = "${order}"; database Part action=select seek="{form%from},20";
    display "{Part%numrows}"; foreach ((db)Part) display " {foreach:ID}";`);
const walk = (table) =>
  script(
    `database d query="select * from ${table}"; n = 0; foreach ((db)d) var n conv="+=:{foreach:Qty}"; display "{n}";`,
  );

/** In a process of its own, whose greatest size is then the walk's. */
const WALKER = `import { openSite } from ${JSON.stringify(new URL('../dist/index.js', import.meta.url))};
  const [root, url, options] = process.argv.slice(1);
  const site = await openSite(root, JSON.parse(options));
  await site.render('/Qty.htm');
  const start = performance.now();
  const { status } = await site.render(url);
  console.log(JSON.stringify({ status, time: performance.now() - start, megabytes: process.resourceUsage().maxRSS / 1024 }));
  await site.close();`;

export async function run(scratch) {
  const root = join(scratch, 'site');
  const files = {
    'Qty.htm': list('Qty'),
    'Name.htm': list('Name'),
    'Small.htm': walk('Small'),
    'Large.htm': walk('Large'),
    'ssic.config.json': JSON.stringify({ limits: { seconds: 300 } }),
  };
  mkdirSync(root);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text);
  writeFileSync(join(scratch, 'dump.sql'), dumpOf('Small', 100_000) + dumpOf('Large', 1_000_000));

  for (const database of [undefined, ...(process.env.SSIC_DATABASES?.split(' ') ?? [])]) {
    const options = { dataDir: join(scratch, 'data'), database };
    await importDump(join(scratch, 'dump.sql'), { ...options, site: root, replace: true });
    const [site, ports] = [await openSite(root, options), openPorts(options)];
    const connection = await ports.sql.connect();
    console.log(`\n20 rows of 100,000, with the total, on ${connection.engine}`);
    for (const order of ['Qty', 'Name']) {
      const other = `its SQL, by ${order === 'Qty' ? 'a number' : 'a text'}`;
      const page = async () => {
        const { body } = await site.render(`/${order}.htm?from=101`);
        if (Buffer.from(body).toString().split(' ').length !== 21)
          throw new Error('The page does not have its 20 rows.');
      };
      const statements = async () => {
        await connection.run('select count(*) from Small where Qty > 10');
        await connection.run(`select * from Small where Qty > 10 order by ${order}, ID limit 20 offset 100`);
      };
      reportRow(await interleave({ ssic: () => timePerCall(page), [other]: () => timePerCall(statements) }), other, {
        atMost: 2,
      });
    }
    await Promise.all([site.close(), ports.close()]);

    const [small, large] = ['Small', 'Large'].map((table) =>
      JSON.parse(
        execFileSync(process.execPath, [
          '--input-type=module',
          '-e',
          WALKER,
          root,
          `/${table}.htm`,
          JSON.stringify(options),
        ]),
      ),
    );
    if (small.status !== 200 || large.status !== 200) throw new Error('A walk failed.');
    console.log(
      `  a walk over 1,000,000 rows: ${large.time.toFixed(0)} ms and ${large.megabytes.toFixed(0)} MB, which is ` +
        `${(large.time / small.time).toFixed(1)} and ${(large.megabytes / small.megabytes).toFixed(2)} times one over 100,000. target: at most 12 and 2`,
    );
  }
}

function dumpOf(table, count) {
  const rows = Array.from({ length: count }, (_, index) => {
    const mixed = (index * 7919) % 100_003;
    return `(${index + 1},'${index % 20 === 0 ? 'Écrou' : 'Bolt'} ${mixed.toString(36)}',${mixed % 1000})`;
  });
  return `create table ${table} (ID int auto_increment primary key, Name varchar(40), Qty int);\ninsert into ${table} values ${rows.join()};\n`;
}

async function timePerCall(call) {
  const start = performance.now();
  for (let index = 0; index < CALLS; index++) await call();
  return ((performance.now() - start) * 1000) / CALLS;
}
