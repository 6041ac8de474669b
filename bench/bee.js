// A catalogue page in BEE, beside the same page in LiquidJS and in hand-written PHP.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Liquid } from 'liquidjs';
import { build } from '../dist/index.js';
import { assertSame, cpuPerCall, interleave, report, reportRow } from './measure.js';

const CALLS = 3000;
const ROWS = Array.from({ length: 200 }, (_, row) => [`Part <No. ${row}> & Spares`, ((row * 37) % 100) + 0.456]);

// Each row has a call, a condition and three conversions. The page prints a query that is new each time, so that no
// reply can be kept.
const BEE = `<script language="bee">
prices = "(array)${ROWS.map(([name, price]) => `${name}=>${price}`).join(',')}";
</script><beefunction row><tr<beeif "{arg%price} > 50"> class="dear"</beeif>><td>\${arg%name|htmldisp}</td><td>\${arg%name|lowercase}</td><td>\${arg%price|round:2}</td></tr>
</beefunction><h1>\${form%q|htmldisp}</h1>
<beeforeach "prices"><beerow name="{foreach:key}" price="{foreach}"></beeforeach>`;

const LIQUID_ROW = `<tr{% if price > 50 %} class="dear"{% endif %}><td>{{ name | escape }}</td><td>{{ name | downcase }}</td><td>{{ price | round: 2 }}</td></tr>\n`;
const LIQUID = `<h1>{{ q | escape }}</h1>\n{% for row in rows %}{% render 'row', name: row[0], price: row[1] %}{% endfor %}`;

const PHP = `<?php
function row($name, $price) {
  echo '<tr', $price > 50 ? ' class="dear"' : '', '><td>', htmlspecialchars($name), '</td><td>', strtolower($name), '</td><td>', round($price, 2), "</td></tr>\\n";
}
function page($q) {
  $prices = [${ROWS.map(([name, price]) => `'${name}' => ${price}`).join(', ')}];
  ob_start();
  echo '<h1>', htmlspecialchars($q), "</h1>\\n";
  foreach ($prices as $name => $price) row($name, $price);
  return ob_get_clean();
}
function cpu() {
  $used = getrusage();
  return ($used['ru_utime.tv_sec'] + $used['ru_stime.tv_sec']) * 1e6 + $used['ru_utime.tv_usec'] + $used['ru_stime.tv_usec'];
}
if ($argv[1] == 0) exit(page('0'));
$before = cpu();
for ($call = 0; $call < $argv[1]; $call++) page("$call");
echo (cpu() - $before) / $argv[1];`;

export async function run(scratch) {
  mkdirSync(join(scratch, 'site'));
  writeFileSync(join(scratch, 'site/index.htm'), BEE);
  writeFileSync(join(scratch, 'page.php'), PHP);
  await build(join(scratch, 'site'), { outDir: join(scratch, 'out') });
  const site = (await import(pathToFileURL(join(scratch, 'out/index.mjs')))).createSite();
  const liquid = new Liquid({ templates: { row: LIQUID_ROW }, cache: true });
  const parsed = liquid.parse(LIQUID);

  let serial = 0;
  const withSsic = () => site.render(`/index.htm?q=${serial++}`);
  const withLiquid = (q) => Buffer.from(liquid.renderSync(parsed, { q, rows: ROWS }));
  const withPhp = (calls) => spawnSync('php', ['-n', join(scratch, 'page.php'), String(calls)]).stdout;
  const { body } = await withSsic();
  assertSame('LiquidJS', withLiquid(0), body);
  const contenders = { ssic: () => cpuPerCall(CALLS, withSsic), LiquidJS: () => cpuPerCall(100, withLiquid) };
  if (withPhp(0)) {
    assertSame('PHP', withPhp(0), body);
    contenders['hand-written PHP'] = () => Number(String(withPhp(CALLS)));
  } else {
    console.log('\nPHP is not measured: it is not installed.');
  }
  const times = await interleave(contenders);
  report('a BEE catalogue of 200 rows, to bytes', times);
  if ('hand-written PHP' in times) reportRow(times, 'hand-written PHP', { atMost: 2 });
}
