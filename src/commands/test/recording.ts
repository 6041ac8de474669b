import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../../project/usage-error.js';
import { lockFolder } from '../output/lock.js';
import { withStage } from '../output/staging.js';
import { type Answer, formatAnswer, parseAnswer } from './answers.js';
import { type GoldenRequest, checkRequests, methodOf } from './requests.js';

const FORMAT = 1;
const INDEX = 'golden.json';
const RESPONSES = 'responses';
/** A finished stage gets this name in one step. From then on, the next run completes the update if this one cannot. */
const READY = '.ready';
const PLAIN_PATH = /^(\/[\w+,=@()-][\w.+,=@()-]{0,99}){1,20}$/;

/** All that pages could otherwise take from the machine or the moment. */
export interface Conditions {
  readonly origin: string;
  /** In ISO 8601. */
  readonly now: string;
  readonly timeZone: string;
  readonly seed: number;
  /** Seconds since 1970 by path, as byte text. Any other file was changed `now`. */
  readonly fileTimes: Readonly<Record<string, number>>;
}

export interface Step {
  readonly request: GoldenRequest;
  /** Whether the user listed it. Otherwise it is there because the site has that page. */
  readonly isListed: boolean;
  /** From the folder of the responses. */
  readonly file: string;
  /** The old server's clock as it answered. */
  readonly now?: string;
}

/** Format 1 of `golden.json`. */
export interface Recording extends Conditions {
  readonly source: 'ssic' | 'server';
  readonly masks: readonly string[];
  readonly steps: readonly Step[];
}

/** Nothing, if the folder has no recording yet. */
export function readRecording(folder: string): Recording | undefined {
  checkIsFolder(folder);
  if (existsSync(join(folder, READY))) {
    const unlock = lockFolder(realpathSync(folder));
    try {
      completeUpdate(folder);
    } finally {
      unlock();
    }
  }
  const file = join(folder, INDEX);
  if (!existsSync(file)) {
    if (!existsSync(join(folder, RESPONSES))) return undefined;
    throw new UsageError(`${join(folder, RESPONSES)} is in the way, and has no ${INDEX}. Choose another folder.`);
  }
  let stored: (Recording & { version?: unknown }) | null;
  try {
    stored = JSON.parse(readFileSync(file, 'utf8')) as typeof stored;
  } catch (error) {
    throw new UsageError(`${file} cannot be read: ${(error as Error).message}.`);
  }
  if (stored?.version !== FORMAT)
    throw new UsageError(`${file} is of format ${String(stored?.version)}, which this release does not know.`);
  if (!isSound(stored)) throw new UsageError(`${file} is damaged. Restore it, or remove the folder and record again.`);
  checkRequests(
    stored.steps.map(({ request }) => request),
    file,
  );
  return stored;
}

/** Nothing, if the file is missing or damaged. */
export function readAnswer(folder: string, { file }: Step): Answer | undefined {
  const path = join(folder, RESPONSES, file);
  return existsSync(path) ? parseAnswer(readFileSync(path, 'latin1')) : undefined;
}

/** Replaces the recording as a whole, or not at all. `answers` has one for each step. */
export type Recorder = (recording: Recording, answers: readonly Answer[]) => void;

/** Gives `work` the folder to itself from its first read to its write, so that no other update comes between. */
export function updatingRecording<Result>(
  folder: string,
  work: (record: Recorder) => Promise<Result>,
): Promise<Result> {
  checkIsFolder(folder);
  return withStage(folder, (stage) => {
    completeUpdate(folder);
    return work((recording, answers) => writeRecording(folder, stage, recording, answers));
  });
}

function writeRecording(
  folder: string,
  stage: string,
  { steps, ...rest }: Recording,
  answers: readonly Answer[],
): void {
  mkdirSync(join(stage, RESPONSES));
  // Git must not change the line ends.
  writeFileSync(join(stage, RESPONSES, '.gitattributes'), '* -text\n');
  for (const [index, answer] of answers.entries()) {
    const path = join(stage, RESPONSES, steps[index]?.file ?? '');
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, formatAnswer(answer), 'latin1');
  }
  const lines = steps.map((step) => `    ${JSON.stringify(step)}`).join(',\n');
  const head = JSON.stringify({ version: FORMAT, ...rest }, undefined, 2).slice(0, -'\n}'.length);
  writeFileSync(join(stage, INDEX), `${head},\n  "steps": [\n${lines}\n  ]\n}\n`);
  renameSync(stage, join(folder, READY));
  completeUpdate(folder);
}

/** Gives each request a file: a page's own path where every file system can hold that, and else a name with a hash. */
export function fileNamer(): (request: GoldenRequest, isListed: boolean) => string {
  const taken = new Set<string>();
  return (request, isListed) => {
    const { url, headers = {}, body = '' } = request;
    const hash = createHash('sha256').update(JSON.stringify([methodOf(request), url, headers, body]));
    const words = url.replace(/[^\w.=-]+/g, '_').replace(/^[_.]+/, '');
    const stem =
      !isListed && PLAIN_PATH.test(url) && !/\.http\//i.test(url)
        ? url.slice(1)
        : `~requests/${words.slice(0, 80) || 'root'}~${hash.digest('hex').slice(0, 8)}`;
    let name = stem;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem}~${number}`;
    taken.add(name.toLowerCase());
    return `${name}.http`;
  };
}

function checkIsFolder(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`${folder} is a file, and not a folder.`);
}

function completeUpdate(folder: string): void {
  const ready = join(folder, READY);
  if (!existsSync(ready)) return;
  if (existsSync(join(ready, RESPONSES))) {
    rmSync(join(folder, RESPONSES), { recursive: true, force: true });
    renameSync(join(ready, RESPONSES), join(folder, RESPONSES));
  }
  if (existsSync(join(ready, INDEX))) renameSync(join(ready, INDEX), join(folder, INDEX));
  rmSync(ready, { recursive: true });
}

function isSound({ origin, now, timeZone, seed, fileTimes, masks, steps }: Recording): boolean {
  const isStep = (step: Step | null): boolean => typeof step?.file === 'string' && !/(^|[\\/])\.\./.test(step.file);
  return (
    URL.canParse(origin) &&
    !Number.isNaN(Date.parse(now)) &&
    typeof timeZone === 'string' &&
    typeof seed === 'number' &&
    fileTimes instanceof Object &&
    Array.isArray(masks) &&
    Array.isArray(steps) &&
    (steps as readonly Step[]).every(isStep)
  );
}
