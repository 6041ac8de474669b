// The entry `ssic/runtime/internal`: helpers of compiled code, private to the version of ssic that wrote that code.
// A built-in whose comment has `@private` is exported here, and not by its own folder. No migrated project imports it.
export { enterFunction, leaveFunction } from '../bee/flow/calls.js';
