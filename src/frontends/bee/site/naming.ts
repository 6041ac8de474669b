import type { Naming } from '../../../ir/program.js';
import { SYSTEM_CLASSES } from '../../../runtime/bee/scope/cells.js';
import { TAINT } from './taint.js';

export const NAMING: Naming = {
  origins: (path) => [{ path }],
  keyOf: ({ group, name }) => (group === '' ? name : `${group}%${name}`),
  isShared: (group) => SYSTEM_CLASSES.has(group),
  taint: TAINT,
};
