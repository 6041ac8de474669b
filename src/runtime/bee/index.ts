export * from './auth/access.js';
export * from './flow/arguments.js';
export * from './values/array-cast.js';
export * from './auth/commands.js';
export {
  beginCall,
  call,
  callComputed,
  callMethod,
  calleeOf,
  computedCall,
  define,
  endCall,
  findDefined,
  findFunction,
  isAsync,
  methodCall,
  methodOf,
  publish,
  run,
  takesAbsolute,
} from './flow/calls.js';
export * from './scope/aliases.js';
export * from './macros/conditions.js';
export * from './conversions.generated.js';
export * from './conversions/arrays.js';
export * from './conversions/choice.js';
export * from './conversions/counters.js';
export * from './conversions/dates.js';
export * from './conversions/lists.js';
export * from './conversions/numbers.js';
export * from './conversions/order.js';
export * from './conversions/parsers.js';
export * from './conversions/patterns.js';
export * from './conversions/printf.js';
export * from './conversions/search.js';
export * from './conversions/text.js';
export {
  type Conversion,
  type Input,
  convert,
  convertByName,
  convertOrWait,
  convertInPlace,
  toText,
  resolveConversion,
  applyResolved,
  conversionArguments,
  conversionResult,
  isName,
} from './conversions/convert.js';
export * from './database/command.js';
export * from './database/records.js';
export * from './database/tree.js';
export * from './macros/evaluator.js';
export * from './macros/expansion.js';
export * from './extensions.js';
export * from './flow/includes.js';
export * from './limits.js';
export * from './flow/loops.js';
export * from './macros/macros.js';
export * from './values/names.js';
export * from './values/operators.js';
export {
  array,
  arrayToString,
  formatnum,
  highlight,
  htmldisp,
  htmlstrip,
  list,
  listVal,
  newKey,
  newVal,
  parseForm,
  present,
  printf,
  propercase,
  repeat,
  replace,
  split,
  stringToArray,
  urldecode,
  urlencode,
} from './released/pageless.js';
export * from './platform/exec.js';
export * from './platform/fallbacks.js';
export * from './platform/mail.js';
export * from './platform/remote.js';
export * from './platform/sleep.js';
export * from './platform/sockets.js';
export * from './platform/upload.js';
export * from './store/page-store.js';
export * from './store/scheme.js';
export * from './system/debug.js';
export * from './values/table.js';
export * from './text/command.js';
export * from './scope/variables.js';
export * from './released/waiting.js';
