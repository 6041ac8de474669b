import type { Source } from '../../../ir/source.js';
import type { LowerOptions } from '../../frontend.js';
import { parseUnit } from '../syntax/nesting.js';
import { type ProgramForm, applicationOf } from './application.js';

/** The forms that a program uses, each with its description or else the guess. */
export function basicFormsOf(source: Source, { basic, limits }: LowerOptions): ProgramForm[] {
  const modules = basic?.modules;
  if (!modules) return [];
  const units = [...modules.link(modules.adopt(parseUnit(source, limits))).keys()];
  return [...applicationOf(modules.applicationFiles(units), units).forms.values()];
}
