// Earlier compiled code has these forms of a call, a conversion and an include for whatever may wait.
import { convertInPlace } from '../conversions/convert.js';
import { call, callComputed, callMethod, runOrWait } from '../flow/calls.js';
import { include, includePath } from '../flow/includes.js';
import type { MaybeAsync } from '../../core/maybe-async.js';

export { convertOrWait as convertByNameWaiting } from '../conversions/convert.js';
export { lookUpOrWait as lookUpWaiting } from '../macros/evaluator.js';

export const callWaiting = /* @__PURE__ */ alwaysAsync(call);
export const callMethodWaiting = /* @__PURE__ */ alwaysAsync(callMethod);
export const callComputedWaiting = /* @__PURE__ */ alwaysAsync(callComputed);
export const convertInPlaceWaiting = /* @__PURE__ */ alwaysAsync(convertInPlace);
export const includeWaiting = /* @__PURE__ */ alwaysAsync(include);
export const includePathWaiting = /* @__PURE__ */ alwaysAsync(includePath);
export const runWaiting = /* @__PURE__ */ alwaysAsync(runOrWait);

function alwaysAsync<Args extends readonly unknown[], Result>(
  own: (...args: Args) => MaybeAsync<Result>,
): (...args: Args) => Promise<Result> {
  return async (...args) => own(...args);
}
