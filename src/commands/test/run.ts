import { UsageError } from '../../project/usage-error.js';
import { type Answer, comparable, compileMasks } from './answers.js';
import { CarriedValues } from './carried-values.js';
import { CookieJar, askServer, originOf } from './clients.js';
import { type SiteFactory, play } from './player.js';
import {
  type Conditions,
  type Recorder,
  type Recording,
  type Step,
  fileNamer,
  readAnswer,
  readRecording,
  updatingRecording,
} from './recording.js';
import { readRequests } from './request-files.js';
import { type GoldenRequest, checkRequests, labelOf } from './requests.js';
import type { StartingData } from './scratch-store.js';

export interface GoldenOptions extends StartingData {
  /** The folder of the golden files. */
  golden: string;
  /** Records in place of comparing. */
  update?: boolean;
  /** The old server's address. Its answers take the place of the golden files, or with `update` become them. */
  against?: string;
  /** Requests beside those for each page, or the file that lists them. By default those of the recording. */
  requests?: string | readonly (string | GoldenRequest)[];
  /** Regular expressions for the parts that vary. By default those of the recording. */
  masks?: readonly string[];
  now?: Date;
  timeZone?: string;
  seed?: number;
}

export interface GoldenResult {
  /** The request, as `/news.shtml?print` or `POST /order.htm`. */
  name: string;
  /** `new` if it has no golden file. After an update, this tells what was found before. */
  outcome: 'same' | 'different' | 'new';
  /** The status, the headers and the body after masking, with one character for each byte. */
  expected: string;
  actual: string;
  /** What may make the answer useless as a golden file, such as a login that failed. */
  warning?: string;
}

/** What is tested. */
export interface Subject {
  /** The URL of each page, if the site can tell. */
  readonly pages?: readonly string[];
  readonly timeZone?: string;
  /** The times that its files have now. */
  readonly fileTimes?: () => Conditions['fileTimes'];
  /** Whether even a recording of its own output keeps those times. */
  readonly keepsFileTimes?: boolean;
  readonly under: (conditions: Conditions) => SiteFactory;
}

interface GoldenRun {
  results: GoldenResult[];
  played: Recording;
}

const USUAL = { origin: 'http://localhost', now: '2001-02-03T04:05:06.000Z', seed: 1 };

/** Compares a site with its golden files or with the old server, or records. It also gives what was played. */
export async function runGolden(subject: Subject, options: GoldenOptions): Promise<GoldenRun> {
  if (!options.update) return compare(subject, options);
  return updatingRecording(options.golden, (record) => compare(subject, options, record));
}

async function compare(subject: Subject, options: GoldenOptions, record?: Recorder): Promise<GoldenRun> {
  const { golden, update = false, against } = options;
  const earlier = readRecording(golden);
  if (!earlier && !update && against === undefined)
    throw new UsageError(`There are no golden files in ${golden}. Record them with --update.`);
  const patterns = options.masks ?? earlier?.masks ?? [];
  const masks = compileMasks(patterns);
  const conditions = conditionsOf(subject, options, earlier);
  let steps = stepsOf(subject, options, earlier);
  if (steps.length === 0)
    throw new UsageError('There is nothing to test: the site has no page, and no request is listed.');

  const served = against === undefined ? undefined : await askOldServer(conditions.origin, steps);
  // Pages that print the time then print the old server's.
  if (served) steps = steps.map((step, index) => ({ ...step, now: options.now ? undefined : clockOf(served[index]) }));
  const warnings = new Map<Step, string>();
  const actuals = await play(subject.under(conditions), steps, conditions, options, (step, message) =>
    warnings.set(step, message),
  );
  const isForeign = served !== undefined || earlier?.source === 'server';

  const kept: Answer[] = [];
  const results = actuals.map((actual, index): GoldenResult => {
    const step = steps[index] as Step;
    const recorded = served ? served[index] : earlier && readAnswer(golden, step);
    const [expected, found] = comparable(recorded ?? actual, actual, { masks, isForeign });
    const outcome = recorded ? (expected === found ? 'same' : 'different') : 'new';
    // A file whose masked parts alone have changed stays as it is, so that an update shows only real changes.
    kept.push(recorded && (served || (outcome === 'same' && !isForeign)) ? recorded : actual);
    return {
      name: labelOf(step.request),
      outcome,
      expected: recorded ? expected : '',
      actual: found,
      ...(warnings.has(step) && { warning: warnings.get(step) }),
    };
  });
  const played: Recording = { source: served ? 'server' : 'ssic', masks: patterns, ...conditions, steps };
  record?.(played, kept);
  return { results, played };
}

function conditionsOf(subject: Subject, options: GoldenOptions, earlier: Recording | undefined): Conditions {
  const { against, now, seed, timeZone } = options;
  const hasRealTimes = against !== undefined || subject.keepsFileTimes;
  return {
    origin: against === undefined ? (earlier?.origin ?? USUAL.origin) : originOf(against),
    now: now?.toISOString() ?? (against === undefined ? (earlier?.now ?? USUAL.now) : new Date().toISOString()),
    timeZone: timeZone ?? subject.timeZone ?? earlier?.timeZone ?? 'UTC',
    seed: seed ?? earlier?.seed ?? USUAL.seed,
    fileTimes: (hasRealTimes ? subject.fileTimes?.() : earlier?.fileTimes) ?? {},
  };
}

function stepsOf({ pages }: Subject, { requests, update, against }: GoldenOptions, earlier?: Recording): Step[] {
  const recorded = (isListed: boolean): GoldenRequest[] =>
    (earlier?.steps ?? []).filter((step) => step.isListed === isListed).map(({ request }) => request);
  // A page that has gone is a difference, until an update.
  const known = pages && (update || against !== undefined) ? [] : recorded(false).map(({ url }) => url);
  const listed =
    typeof requests === 'string' ? readRequests(requests) : checkRequests(requests ?? recorded(true), 'The list');
  const clocks = new Map(earlier?.steps.map(({ file, now }) => [file, now]));
  const fileOf = fileNamer();
  const stepOf = (request: GoldenRequest, isListed: boolean): Step => {
    const file = fileOf(request, isListed);
    return { request, isListed, file, now: clocks.get(file) };
  };
  return [
    ...[...new Set([...known, ...(pages ?? [])])].sort().map((url) => stepOf({ url }, false)),
    ...listed.map((request) => stepOf(request, true)),
  ];
}

/** One request at a time, as the server may be old and in use. */
async function askOldServer(origin: string, steps: readonly Step[]): Promise<Answer[]> {
  const [jar, carried] = [new CookieJar(), new CarriedValues()];
  const ask = askServer.bind(undefined, origin);
  const answers: Answer[] = [];
  for (const { request, isListed } of steps)
    answers.push(await (isListed ? carried.visit(request, (filled) => jar.visit(filled, ask)) : ask(request)));
  return answers.map(carried.masked);
}

function clockOf(answer: Answer | undefined): string | undefined {
  const time = Date.parse(answer?.headers.find(([name]) => name === 'date')?.[1] ?? '');
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}
