import { type Code, sourceMapOf, textOf } from './code.js';
import { SCRIPT_PARAMETERS } from './emit.js';
import { quoted } from './literals.js';
import { safeName } from './paths.js';

/** A script as text, with its source map. */
export interface Script {
  readonly text: string;
  readonly sources: readonly (string | null)[];
  readonly mappings: string;
}

export function scriptOf(code: Code): Script {
  const { sources, mappings } = sourceMapOf(code, '', ({ path }) => safeName(path), false);
  return { text: textOf(code), sources, mappings };
}

/**
 * A CommonJS module that exports scripts by their keys. It imports nothing, so it stays valid whatever else changes, and
 * it can be loaded in the middle of a page. The map names each template from `toSources`.
 */
export function emitShard(
  file: string,
  scripts: readonly (readonly [key: string, script: Script])[],
  toSources: string,
): { text: string; map: object } {
  let text = '// Compiled by ssic. The same code is in modules/, in a form for reading.\n';
  let line = 1;
  const sections = scripts.map(([key, { text: body, sources, mappings }]) => {
    const offset = { line: line + 1, column: 0 };
    text += `exports[${quoted(key)}] = (${SCRIPT_PARAMETERS.join(', ')}) => {\n${body}};\n`;
    line += countLines(body) + 2;
    return { offset, map: { version: 3, names: [], sources: sources.map((name) => toSources + name), mappings } };
  });
  return { text: `${text}//# sourceMappingURL=${file}.map\n`, map: { version: 3, file, sections } };
}

function countLines(text: string): number {
  let count = 0;
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) count++;
  return count;
}
