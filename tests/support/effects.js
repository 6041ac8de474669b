// A mode in which each built-in is watched, to find those that write, throw or set a variable without declaring it.
import { readdirSync } from 'node:fs';
import { RUNTIME } from '../../src/project/load/instantiate.ts';
import { stateOf } from '../../src/runtime/bee/scope/state.ts';
import { Overrun } from '../../src/runtime/core/problem.ts';
import { loadNatively } from './harness.js';

const BUILTINS = readdirSync('dist/frontends')
  .filter((name) => name.endsWith('.generated.js'))
  .flatMap((name) => Object.values(loadNatively(`../../dist/frontends/${name}`)).flatMap(Object.values))
  .filter(({ module }) => RUNTIME.has(module));

/**
 * Runs `work`, in which sites must be opened from source, and gives each undeclared effect that it saw, as in
 * `get writes`. `effectsOf` can deny what a built-in declares.
 */
export async function undeclaredEffects(work, effectsOf = ({ effects }) => effects) {
  const [original, found] = [new Map(RUNTIME), new Set()];
  for (const [specifier, module] of original) RUNTIME.set(specifier, { ...module });
  for (const builtin of BUILTINS) {
    const note = (effect) => effectsOf(builtin).includes(effect) || found.add(`${builtin.name} ${effect}`);
    RUNTIME.get(builtin.module)[builtin.name] = watched(builtin, note);
  }
  try {
    await work();
  } finally {
    for (const [specifier, module] of original) RUNTIME.set(specifier, module);
  }
  return [...found].toSorted((a, b) => a.localeCompare(b));
}

function watched({ implementation, takesPage, module }, note) {
  return (...args) => {
    const [page] = takesPage ? args : [];
    const context = page && /bee|internal/.test(module) ? stateOf(page).context : undefined;
    const [output, variables] = [page?.output, page && variablesOf(page, context)];
    const end = (result) => {
      if (page?.output !== output) note('writes');
      if (page && variablesOf(page, context) !== variables) note('sets');
      return result;
    };
    const fail = (error) => {
      end();
      // A limit can end a page anywhere, and none of its output is then sent.
      if (!(error instanceof Overrun)) note('throws');
      throw error;
    };
    try {
      const result = implementation(...args);
      return result instanceof Promise ? result.then(end, fail) : end(result);
    } catch (error) {
      return fail(error);
    }
  };
}

function variablesOf(page, context) {
  const classes = [context?.values, ...(context?.classes?.values() ?? [])];
  const own = classes.flatMap((cells = []) => [...cells].filter(([, { table }]) => table));
  return JSON.stringify([[...page.variables.values()], own.map(([name, { table }]) => [name, table.entries()])]);
}
