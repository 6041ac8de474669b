export * from './values/arithmetic.js';
export * from './arrays/arrays.js';
export * from './dates/calendar.js';
export * from './dates/clock.js';
export * from './database/columns.js';
export * from './database/connection.js';
export * from './values/conversions.js';
export * from './arrays/copying.js';
export * from './values/currency.js';
export * from './dates/dates.js';
export * from './values/dynamic.js';
export * from './arrays/elements.js';
export * from './platform/email.js';
export * from './program/err.js';
export { BasicError } from './program/errors.js';
export {
  type Program,
  type ProgramOptions,
  describeProgram,
  exportFactory,
  exportProcedure,
} from './program/exports.js';
export * from './platform/file.js';
export * from './text/format.js';
export * from './platform/forms.js';
export * from './forms/members.js';
export * from './forms/bodies.js';
export * from './platform/host.js';
export { append, checkDepth, checkGosub, enterCall, fit, leaveCall, step } from './program/limits.js';
export * from './values/mathematics.js';
export * from './platform/output.js';
export * from './program/program.js';
export * from './values/random.js';
export * from './database/statement.js';
export * from './text/strings.js';
export type { BasicArray } from './arrays/storage.js';
