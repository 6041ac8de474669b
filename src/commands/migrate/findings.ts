import type { Diagnostic } from '../../server/api.js';
import { toUnicode } from '../../text/bytes.js';
import type { Attempt } from './attempts.js';
import type { Plan } from './plan.js';
import { commandNames } from './scaffold.js';
import type { Fallback, Task } from './tasks.js';

const OUR_FAULT = 'Nothing is wrong with the template. Please report this to the makers of ssic.';

/** The tasks that have no place in the code at which to mark them. */
export function unmarkedTasks(
  plan: Plan,
  { commandsOnly, differences }: Attempt,
  diagnostics: readonly Diagnostic[],
  isWanted: (path: string) => boolean,
): Task[] {
  const commands = commandNames(programsOf(plan));
  const programs = plan.contents.files.filter(({ path, kind }) => isWanted(path) && kind === 'program');
  const others = diagnostics.filter(({ file, code }) => code === 'skipped-file' || /(^|\/)\./.test(file));
  return [
    ...differences.map(({ name }) => ({
      file: 'golden',
      message: `${name} does not give the recorded answer, even in the exact form. Unless the page varies from run to run, this is a fault of ssic.`,
    })),
    ...commandsOnly.map((path) => ({
      file: shown(path),
      message: `This program changes data or files and never reads the request, so it has no URL. Run it with npm run ${commands.get(path)}. To serve it, take it off commandsOnly in src/site.ts.`,
    })),
    ...programs.map(({ path }) => ({ file: shown(path), message: 'This program was not carried over.' })),
    ...others.map(({ file, line, message }) => ({ file, line, message })),
  ];
}

export function fallbacksOf({ modules, forms, demoted }: Omit<Attempt, 'differences'>): Fallback[] {
  // Of a file's two modules, the exact one is meant.
  const names = new Map(
    modules.toSorted((a, b) => Number(b.isPlain) - Number(a.isPlain)).map(({ path, name }) => [path, name]),
  );
  const at = (path: string): Pick<Fallback, 'module' | 'file'> => ({
    module: `src/pages/${names.get(path)}.ts`,
    file: shown(path),
  });
  return [
    ...Array.from(demoted, ([path, reason]) => ({
      ...at(path),
      construct: `a fault of ssic: ${reason}`,
      remedy: OUR_FAULT,
      isOurFault: true,
    })),
    ...forms.causes
      .filter(({ span: { source } }) => names.has(source.path) && !demoted.has(source.path))
      .map(({ span: { source, start }, construct, remedy }) => ({
        ...at(source.path),
        line: source.position(start).line,
        construct,
        remedy,
        isOurFault: false,
      })),
  ];
}

/** The paths of the programs that get a command. */
export function programsOf({ modules, roles }: Plan): string[] {
  return modules.map(({ path }) => path).filter((path) => roles.has(path) && roles.get(path) !== 'shared');
}

function shown(path: string): string {
  return toUnicode(path.slice(1));
}
