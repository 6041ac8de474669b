// The JSON files that describe a BASIC program's forms and connections.
import type { Described } from '../../frontends/index.js';
import { Source } from '../../ir/source.js';
import { fromUnicode } from '../../text/bytes.js';
import { JsonFault, JsonFile } from './json-file.js';
import { loadValidator } from './load-validator.cjs';
import { savedText } from './saved-text.js';

export type DescriptionKind = 'form' | 'project';

export function descriptionKindOf(path: string): DescriptionKind | undefined {
  return /\.(form|project)\.json$/i.exec(path)?.[1]?.toLowerCase() as DescriptionKind | undefined;
}

/** A fault in it is a diagnostic of the program, as one in its code would be. */
export function readDescription(path: string, bytes: string): Described {
  const source = new Source(path, savedText(bytes));
  const spanAt = (offset: number): ReturnType<Source['span']> =>
    source.span(offset, offset + (/^("[^"\r\n]*"|.?)/.exec(source.text.slice(offset))?.[0].length ?? 0));
  try {
    const file = new JsonFile(path.slice(1), source.text);
    const misfit = loadValidator().misfitOf(file.value, descriptionKindOf(path));
    if (misfit) file.refuse(misfit.path, misfit.message);
    return { source, value: file.value, spanOf: (...keys) => spanAt(file.offsetOf(keys.map(String))) };
  } catch (error) {
    if (!(error instanceof JsonFault)) throw error;
    return {
      source,
      fault: { message: fromUnicode(error.reason), span: spanAt(error.offset) },
      spanOf: () => spanAt(0),
    };
  }
}

export function descriptionSchema(kind: DescriptionKind): object {
  return { title: kind === 'form' ? 'NAME.form.json' : 'PROGRAM.project.json', ...loadValidator().publicSchema(kind) };
}
