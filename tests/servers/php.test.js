// BEE compiled to PHP, so PHP is the reference for the conversions that wrapped its functions. Needs Debian's php-cli.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { renderBee } from '../support/bee.js';
import { WORLD } from '../support/sites.js';

const { SSIC_SEED = '1' } = process.env;
const pick = (...values) => fc.constantFrom(...values);
const fill = (strings, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
const upTo = (min, max) => fc.integer({ min, max });
const padded = (min, max) => upTo(min, max).map((number) => String(number).padStart(2, '0'));

/** `call` is PHP over `$a` and `$b`. Returns the cases in which the conversion gives something else. */
async function disagreements({ conversion, call, cases, timeZone = 'UTC', now = WORLD.now }) {
  const samples = fc.sample(cases, { seed: Number(SSIC_SEED), numRuns: 1500 });
  const program = `date_default_timezone_set('${timeZone}'); $now = ${now / 1000};
    foreach (json_decode(stream_get_contents(STDIN)) as [$a, $b]) echo @(${call}), "\\x1e";`;
  const wanted = execFileSync('php', ['-n', '-r', program], {
    input: JSON.stringify(samples),
    encoding: 'latin1',
  }).split('\x1e');
  const page = samples
    .map(([input, argument]) => `<bee value="${input}" conv="${conversion}:${argument}">\x1e`)
    .join('');
  const got = (await renderBee(page, { timeZone, now })).text.split('\x1e');
  expect(got).toHaveLength(samples.length + 1);
  return samples
    .flatMap((sample, index) =>
      got[index] === wanted[index] ? [] : [{ sample, php: wanted[index], ssic: got[index] }],
    )
    .slice(0, 12);
}

const [year, day, month] = [
  upTo(1976, 2036),
  upTo(1, 28),
  pick('January', 'feb', 'Mar', 'april', 'JUNE', 'Sept', 'Oct', 'november'),
];
const date = fc.oneof(
  fill`${year}-${padded(1, 12)}-${padded(1, 31)}`,
  fill`${year}/${upTo(1, 12)}/${day}`,
  fill`${year}${padded(1, 12)}${padded(1, 28)}`,
  fill`${upTo(1, 12)}/${day}/${fc.oneof(year, padded(0, 36), padded(76, 99))}`,
  fill`${day}${pick(' ', '-', '')}${month}${pick(' ', '-')}${year}`,
  fill`${day}.${upTo(1, 12)}.${year}`,
  fill`${month} ${day}${pick('', ',', 'th')} ${year}`,
  fill`${pick('Mon, ', 'friday ', '')}${day} ${month} ${year}`,
);
const time = fc.oneof(
  fill`${upTo(0, 23)}:${padded(0, 59)}`,
  fill`${padded(0, 23)}:${padded(0, 59)}:${padded(0, 59)}`,
  fill`${upTo(1, 12)}${pick('', ':30')}${pick('am', ' PM', ' p.m.')}`,
);
const count = fill`${pick('', '+', '-')}${upTo(0, 40)}`;
const longShift = fill`${fc.oneof(count, pick('next', 'last'))} ${pick('day', 'days', 'fortnight', 'month', 'months', 'year')}`;
const shortShift = fill`${count} ${pick('hours', 'min', 'minutes', 'second')}`;
const weekday = fill`${pick('', 'next ', 'last ', 'this ')}${pick('monday', 'Tue', 'wednesday', 'fri', 'sunday')}`;

// Left out, because the reference follows PHP 4 there: `yesterday` and its kin, and text that is not a time.
const phrase = fc.oneof(
  date,
  time,
  weekday,
  fill`${date} ${time}${pick('', '', ' UTC', ' +0530', ' -03:00', ' EST', ' cest')}`,
  fill`${year}-${padded(1, 12)}-${padded(1, 28)}T${padded(0, 23)}:${padded(0, 59)}:00${pick('', 'Z', '+01:00')}`,
  fill`${fc.oneof(longShift, shortShift, fill`${count} weeks`)}${pick('', ' ago')}`,
  fill`${date} 12:00 +${upTo(1, 9)} ${pick('days', 'month', 'weeks')}${pick('', ' -3 hours')}`,
  fill`${weekday} ${time}`,
  fc.oneof(
    fill`${month} ${day}`,
    fill`${day} ${month}`,
    fill`${month} ${year}`,
    fill`@${upTo(0, 2e9)}`,
    pick('now', 'noon', 'midnight'),
  ),
);

describe.for(['UTC', 'America/New_York', 'Australia/Sydney'])('in %s', (timeZone) => {
  test('strftime agrees', async () => {
    const code = fill`%${pick('', '', '', '-', '_', '0', '^')}${pick(...'aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyYzZ%')}${pick('', ' ', '/')}`;
    const cases = fc.tuple(
      fc.noBias(upTo(0, 2 ** 31 - 1)).map(String),
      fc.array(code, { minLength: 1, maxLength: 5 }).map((codes) => codes.join('')),
    );
    expect(await disagreements({ conversion: 'strftime', call: 'strftime($b, (int) $a)', cases, timeZone })).toEqual(
      [],
    );
  });

  test('strtotime agrees where the clocks change', async () => {
    const days = pick('2021-03-14', '2021-04-04', '2021-10-03', '2021-11-07');
    const cases = fc.tuple(fill`${days} ${upTo(0, 4)}:${pick('00', '30')}`, fc.constant(''));
    expect(await disagreements({ conversion: 'strtotime', call: 'strtotime($a)', cases, timeZone })).toEqual([]);
  });

  test.for(['2003-04-01T12:00:00Z', '2021-10-31T23:30:10Z'])('strtotime agrees at %s', async (now) => {
    const cases = fc.tuple(fc.noBias(phrase), fc.constant(''));
    expect(
      await disagreements({
        conversion: 'strtotime',
        call: 'strtotime($a, $now)',
        cases,
        timeZone,
        now: new Date(now),
      }),
    ).toEqual([]);
  });
});

test('printf agrees', async () => {
  const field = fill`%${pick('', '', '1$', '2$')}${pick('', '', '-', '+', '0', "'*", '-0', '+0', "-'.")}${pick('', '3', '12')}${pick('', '', '.0', '.2', '.7')}${pick(...'bdeEfFosuxX')}`;
  const value = fc.oneof(
    upTo(-1e9, 1e9).map(String),
    fill`${pick('', '-')}${upTo(0, 2000)}.${upTo(0, 999)}`,
    pick('', 'abc', '12px', '1e3', '0.5', '2.5', '0.125', '1.005', '-0.001', '9007199254740993'),
  );
  const cases = fc
    .noBias(fc.tuple(fill`[${field}%%${fc.oneof(field, pick('%c'))}]`, fill`${value},${value}`))
    .filter(([format]) => !format.includes('%c]') || !format.includes('$'));
  const printable = cases.map(([format, values]) => [
    format,
    format.includes('%c]') ? values.replace(/,.*/, ',65') : values,
  ]);
  expect(
    await disagreements({ conversion: 'printf', call: "sprintf($a, ...explode(',', $b))", cases: printable }),
  ).toEqual([]);
});

test.for([
  ['round', 'round((float) $a, (int) $b) + 0', fill`${upTo(-2, 4)}`],
  ['formatnum', "number_format((float) $a, (int) explode(',', $b)[1])", fill`0,${upTo(0, 4)}`],
])('%s agrees', async ([conversion, call, argument]) => {
  const cases = fc.noBias(
    fc.tuple(fill`${pick('', '-')}${upTo(100, 9_999_999)}.${upTo(0, 999)}${pick('', '5')}`, argument),
  );
  expect(await disagreements({ conversion, call, cases })).toEqual([]);
});
