import { lowerAscii } from '../../../text/bytes.js';
import { zoneAt } from '../../time/zone.js';
import type { Item, Unit } from './ast.js';
import { parse } from './time.generated.js';

const DAY = 86_400;
const MAX_LENGTH = 200;

/** Seconds since 1970, or nothing for text that is not a time. A library would know only the zone of the process. */
export function parseTime(text: string, now: () => number, timeZone: string | undefined): number | undefined {
  const items = parseItems(text);
  const all = <Kind extends Item['kind']>(kind: Kind): Extract<Item, { kind: Kind }>[] =>
    items.filter((item): item is Extract<Item, { kind: Kind }> => item.kind === kind);
  if (items.length === 0 || (['date', 'year', 'time', 'zone', 'stamp'] as const).some((kind) => all(kind).length > 1))
    return undefined;
  const [[date], [year], [time], [zone], [stamp], weekday] = [
    all('date'),
    all('year'),
    all('time'),
    all('zone'),
    all('stamp'),
    all('weekday').at(-1),
  ];
  const shifts = sumShifts(items);
  const fixedOffset = stamp ? 0 : zone?.offset;

  // A full date does not need the clock, and then its page can be kept.
  const start = stamp?.seconds ?? (date?.year === undefined ? now() : 0);
  const today = new Date((start + (stamp ? 0 : zoneAt(start, timeZone).offset)) * 1000);
  const wall = new Date(0);
  wall.setUTCFullYear(
    date?.year ?? year?.year ?? today.getUTCFullYear(),
    date ? date.month - 1 : today.getUTCMonth(),
    date?.day ?? today.getUTCDate(),
  );
  if (weekday) wall.setUTCDate(wall.getUTCDate() + daysTo(weekday, wall.getUTCDay()));
  wall.setUTCFullYear(
    wall.getUTCFullYear() + shifts.year,
    wall.getUTCMonth() + shifts.month,
    wall.getUTCDate() + shifts.day,
  );
  const sinceMidnight = time?.seconds ?? (date || weekday ? 0 : (((today.getTime() / 1000) % DAY) + DAY) % DAY);
  const local = wall.getTime() / 1000 + sinceMidnight;
  if (!(Math.abs(local) < 1e12)) return undefined;
  // In the hour that autumn repeats, the wall clock alone cannot say what time it is now.
  const isNow = fixedOffset === undefined && local === today.getTime() / 1000 && date?.year === undefined;
  return (isNow ? start : local - (fixedOffset ?? offsetAtWall(local, timeZone))) + shifts.second;
}

function parseItems(text: string): readonly Item[] {
  try {
    return text.length > MAX_LENGTH ? [] : parse(lowerAscii(text), { startRule: 'Items' });
  } catch {
    return [];
  }
}

/** `ago` turns round all the shifts before it. */
function sumShifts(items: readonly Item[]): Record<Unit, number> {
  let sums = { year: 0, month: 0, day: 0, second: 0 };
  for (const item of items) {
    if (item.kind === 'shift') sums[item.unit] += item.amount;
    if (item.kind === 'ago') sums = { year: -sums.year, month: -sums.month, day: -sums.day, second: -sums.second };
  }
  return sums;
}

function daysTo({ day, direction }: Extract<Item, { kind: 'weekday' }>, today: number): number {
  const ahead = (day - today + 7) % 7;
  return direction < 0 ? ahead - 7 : ahead || direction * 7;
}

/** As in PHP: a time that autumn repeats takes the offset in force at that time in UTC, and one that spring skips the old. */
function offsetAtWall(local: number, timeZone: string | undefined): number {
  const offsetAt = (seconds: number): number => zoneAt(seconds, timeZone).offset;
  const [guess, before, after] = [offsetAt(local), offsetAt(local - DAY), offsetAt(local + DAY)];
  return [guess, before, after].find((offset) => offsetAt(local - offset) === offset) ?? before;
}
