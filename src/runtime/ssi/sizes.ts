import { Fault } from '../core/problem.js';
import { badValue } from './problems.js';

/** @builtin throws */
export function sizeFormat(name: string): string {
  if (name !== 'bytes' && name !== 'abbrev') throw new Fault(badValue('sizefmt', name, '"bytes" or "abbrev"'));
  return name;
}

/** A size as Apache lays it out: `1,234` in the format `bytes`, and otherwise four characters such as `1.2K`. */
export function formatSize(size: number, format: string): string {
  if (format === 'bytes') return String(size).replace(/\B(?=(\d{3})+$)/g, ',');
  if (size < 973) return `${String(size).padStart(3)} `;
  let [whole, remainder, unit] = [size, 0, -1];
  for (; whole >= 973; unit++) [whole, remainder] = [Math.floor(whole / 1024), whole % 1024];
  const letter = 'KMGTPE'.charAt(unit);
  if (whole > 9 || (whole === 9 && remainder >= 973))
    return String(whole + (remainder >= 512 ? 1 : 0)).padStart(3) + letter;
  const tenths = whole * 10 + Math.floor((remainder * 5 + 256) / 512);
  return `${Math.floor(tenths / 10)}.${tenths % 10}${letter}`;
}
