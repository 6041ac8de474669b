// These functions take the page for its limits. Migrated code may also call them without one, and then gets the defaults.

import { DEFAULT_LIMITS } from '../../core/limits.js';
import * as cast from '../values/array-cast.js';
import * as arrays from '../conversions/arrays.js';
import * as lists from '../conversions/lists.js';
import * as numbers from '../conversions/numbers.js';
import * as parsers from '../conversions/parsers.js';
import * as formats from '../conversions/printf.js';
import * as search from '../conversions/search.js';
import * as text from '../conversions/text.js';
import type { Budget } from '../limits.js';

interface WithOptionalPage<Args extends readonly unknown[], Result> {
  (page: Budget, ...args: Args): Result;
  (...args: Args): Result;
}

export const newKey = /* @__PURE__ */ withOptionalPage(arrays.newKey);
export const newVal = /* @__PURE__ */ withOptionalPage(arrays.newVal);
export const arrayToString = /* @__PURE__ */ withOptionalPage(lists.arrayToString);
export const list = /* @__PURE__ */ withOptionalPage(lists.list);
export const listVal = /* @__PURE__ */ withOptionalPage(lists.listVal);
export const present = /* @__PURE__ */ withOptionalPage(lists.present);
export const formatnum = /* @__PURE__ */ withOptionalPage(numbers.formatnum);
export const parseForm = /* @__PURE__ */ withOptionalPage(parsers.parseForm);
export const urldecode = /* @__PURE__ */ withOptionalPage(parsers.urldecode);
export const printf = /* @__PURE__ */ withOptionalPage(formats.printf);
export const highlight = /* @__PURE__ */ withOptionalPage(search.highlight);
export const replace = /* @__PURE__ */ withOptionalPage(search.replace);
export const split = /* @__PURE__ */ withOptionalPage(search.split);
export const htmldisp = /* @__PURE__ */ withOptionalPage(text.htmldisp);
export const urlencode = /* @__PURE__ */ withOptionalPage(text.urlencode);
export const htmlstrip = /* @__PURE__ */ withOptionalPage(text.htmlstrip);
export const propercase = /* @__PURE__ */ withOptionalPage(text.propercase);
export const repeat = /* @__PURE__ */ withOptionalPage(text.repeat);
export const stringToArray = /* @__PURE__ */ withOptionalPage(text.stringToArray);
export const array = /* @__PURE__ */ withOptionalPage(cast.array);

function withOptionalPage<Args extends readonly unknown[], Result>(
  own: (page: Budget, ...args: Args) => Result,
): WithOptionalPage<Args, Result> {
  const defaults: Budget = { world: { settings: { limits: DEFAULT_LIMITS } }, allocate() {} };
  return (...args: readonly unknown[]) =>
    Reflect.apply(own, undefined, isPage(args[0]) ? args : [defaults, ...args]) as Result;
}

function isPage(first: unknown): boolean {
  return typeof first === 'object' && first !== null && 'world' in first;
}
