import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** What starts each comment that asks for hand work. */
export const MARKER = 'TODO(ssic):';

/** A place where hand work remains. */
export interface Task {
  /** From the project's root, or for what was left out, from the site's. */
  file: string;
  line?: number;
  message: string;
}

/** Code that stays in the exact form, and why. */
export interface Fallback {
  /** Its module, from the project's root. */
  module: string;
  /** The template that has the cause, from the site's root. */
  file: string;
  line?: number;
  construct: string;
  remedy: string;
  /** Whether the cause is a fault of ssic, and nothing in the template. */
  isOurFault: boolean;
}

/** The marks in a file of the project. */
export function tasksIn(folder: string, file: string): Task[] {
  const lines = readFileSync(join(folder, file), 'utf8').split('\n');
  return lines.flatMap((text, index) => {
    const start = text.trimStart().startsWith('//') ? text.indexOf(MARKER) : -1;
    return start < 0 ? [] : [{ file, line: index + 1, message: text.slice(start + MARKER.length).trim() }];
  });
}

/** The text of `TODO.md`. */
export function todoList(tasks: readonly Task[], fallbacks: readonly Fallback[] = []): string {
  const items = tasks.map((task) => `- [ ] ${placeOf(task)}: ${plain(task.message)}\n`).join('');
  if (fallbacks.length === 0) return `# Hand work\n\n${items || 'The migration found none.\n'}`;
  return `# Hand work
${items && `\n${items}`}
## Code in the exact form

This code works, but it is harder to change than the rest. To have it plain, change the template as its entry says and
migrate again, or rewrite the code by hand. The golden tests then show whether it still does the same.
${causesOf(fallbacks).join('')}`;
}

/** One heading for each construct, since a site tends to repeat its habits. */
function causesOf(fallbacks: readonly Fallback[]): string[] {
  const places = new Map<string, Set<string>>();
  for (const fallback of fallbacks) {
    const { construct, remedy, module } = fallback;
    const cause = `\n### ${plain(construct.replace(/^[a-z]+\b(?!%)/, capitalised))}\n\n${plain(remedy)}\n\n`;
    places.set(
      cause,
      (places.get(cause) ?? new Set<string>()).add(`- [ ] ${plain(module)}, from ${placeOf(fallback)}\n`),
    );
  }
  return Array.from(places, ([cause, items]) => cause + [...items].join(''));
}

function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function placeOf({ file, line }: Pick<Task, 'file' | 'line'>): string {
  return `${plain(file)}${line ? `:${line}` : ''}`;
}

function plain(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/[\\`*[\]<>&|]|(?<!\w)_|_(?!\w)/g, '\\$&');
}
