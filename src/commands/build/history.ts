import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import type { Forms } from '../../backend/emit.js';
import type { Contents } from '../../project/files/contents.js';
import { stampOf } from '../../project/files/disk.js';
import type { LookUps } from '../../project/files/look-ups.js';
import type { Project } from '../../project/project.js';
import type { Job, Summary } from './modules.js';
import { HISTORY, type Stage } from './stage.js';

/** What later steps need of a job, short of its code. Most pages of a site have the same one. */
export interface Outcome extends Summary, Pick<Forms, 'imports'> {
  /** The other files that the compiler looked at. */
  readonly needs: readonly string[];
  /** Whether it also looked for something that was not there, or for a folder. */
  readonly needsNames: boolean;
}

/** The index of a job's outcome, a digest of its script, and the name of the module if that has the job's code. */
type Row = [outcome: number, hash: string, writtenTo?: string];

/** Format 1 of the history. It only saves time, so one that cannot be used is ignored. */
interface Saved {
  readonly version: 1;
  /** A digest of what holds for every file: the compiler, the config and the rules. */
  readonly premises: string;
  /** A digest of the paths of all files and folders. */
  readonly names: string;
  readonly stamps: readonly (readonly [path: string, stamp: string])[];
  readonly outcomes: readonly Outcome[];
  readonly jobs: readonly (readonly [key: string, row: Row])[];
  readonly shards: readonly string[];
  readonly entry: string;
}

/** What the last build did, from which this one tells what it need not do again. */
export class History {
  readonly #stage: Stage | undefined;
  readonly #premises: string;
  readonly #names: string;
  readonly #stamps = new Map<string, string>();
  readonly #outcomes: Outcome[] = [];
  /** By the JSON of each outcome, and by the object for those of the last build that still hold. */
  readonly #indexes = new Map<string | Outcome, number>();
  readonly #jobs = new Map<string, Row>();
  #shards: readonly string[] = [];
  #entry = '';
  readonly #last: Saved | undefined;
  readonly #lastJobs: ReadonlyMap<string, Row>;
  readonly #unchanged = new Set<string>();

  /** With no stage, nothing is read or saved. `further` holds for every file too. */
  constructor(project: Project, { files, folders }: Contents, stage: Stage | undefined, further: unknown) {
    this.#stage = stage;
    for (const { path, kind, type, charset = '', guard = '' } of stage ? files : [])
      this.#stamps.set(path, `${project.folder.stampOf(path)} ${kind} ${type} ${charset} ${guard}`);
    this.#names = digest([...this.#stamps.keys(), ...folders.map(([path]) => path)].join('\0'));
    const indexes = folders.flatMap(([path]) =>
      project.htaccess.ownOf(path) ? [[path, project.htaccess.rulesAt(path)?.index]] : [],
    );
    // Installing or rebuilding the compiler replaces this file.
    const compiler = stampOf(statSync(new URL(import.meta.url)));
    this.#premises = digest(compiler, project.premises, JSON.stringify([indexes, further]));

    this.#last = stage && readSaved(stage);
    const usable = this.#last?.premises === this.#premises ? this.#last : undefined;
    this.#lastJobs = new Map(usable?.jobs);
    for (const [path, stamp] of usable?.stamps ?? []) if (this.#stamps.get(path) === stamp) this.#unchanged.add(path);
  }

  /** Only a split build keeps a history. Any other is bundled as a whole. */
  get isKept(): boolean {
    return this.#stage !== undefined;
  }

  isUnchanged(path: string): boolean {
    return this.#unchanged.has(path);
  }

  /** What a job gave last time, if it would give that again. */
  recall(job: Job): Outcome | undefined {
    const [index = -1, hash = ''] = this.#lastJobs.get(keyOf(job)) ?? [];
    const outcome = this.#last?.outcomes[index];
    if (!outcome || !this.isUnchanged(job.path)) return undefined;
    if (!this.#indexes.has(outcome)) {
      if (!this.#stillHolds(outcome)) return undefined;
      this.#indexes.set(outcome, this.#indexOf(outcome));
    }
    this.#jobs.set(keyOf(job), [this.#indexes.get(outcome) as number, hash]);
    return outcome;
  }

  record(job: Job, summary: Summary & Pick<Forms, 'imports'>, hash: string, { files, hasOthers }: LookUps): void {
    const needs = [...files].filter((path) => path !== job.path);
    this.#jobs.set(keyOf(job), [this.#indexOf({ ...summary, needs, needsNames: hasOthers }), hash]);
  }

  /** These two are for a job that this build has run or recalled. */
  outcomeOf(job: Job): Outcome {
    return this.#outcomes[this.#rowOf(job)[0]] as Outcome;
  }

  hashOf(job: Job): string {
    return this.#rowOf(job)[1];
  }

  wasWritten(job: Job): boolean {
    return this.#lastJobs.get(keyOf(job))?.[2] === job.name;
  }

  noteWritten(job: Job): void {
    this.#rowOf(job)[2] = job.name;
  }

  /** Notes this build's shards, and gives those of the last. */
  swapShards(shards: readonly string[]): readonly string[] {
    this.#shards = shards;
    return this.#last?.shards ?? [];
  }

  hasSameEntry(entry: string): boolean {
    this.#entry = digest(this.#premises, entry);
    return this.#last?.entry === this.#entry;
  }

  save(): void {
    const saved: Saved = {
      version: 1,
      premises: this.#premises,
      names: this.#names,
      stamps: [...this.#stamps],
      outcomes: this.#outcomes,
      jobs: [...this.#jobs],
      shards: this.#shards,
      entry: this.#entry,
    };
    this.#stage?.write(HISTORY, JSON.stringify(saved));
  }

  #stillHolds({ language, needs, needsNames }: Outcome): boolean {
    // The other languages learn from the whole site, for example which functions it has.
    if (language !== 'ssi' || (needsNames && this.#last?.names !== this.#names)) return false;
    return needs.every((path) => this.isUnchanged(path));
  }

  #indexOf(outcome: Outcome): number {
    const key = JSON.stringify(outcome);
    const index = this.#indexes.get(key) ?? this.#outcomes.push(outcome) - 1;
    this.#indexes.set(key, index);
    return index;
  }

  #rowOf(job: Job): Row {
    return this.#jobs.get(keyOf(job)) as Row;
  }
}

export function digest(...texts: readonly string[]): string {
  const hash = createHash('sha1');
  for (const text of texts) hash.update(text).update('\0');
  return hash.digest('hex').slice(0, 20);
}

function readSaved(stage: Stage): Saved | undefined {
  try {
    const saved = JSON.parse(stage.readLast(HISTORY)) as Saved;
    const { version, stamps, outcomes, jobs, shards } = saved;
    return version === 1 && [stamps, outcomes, jobs, shards].every(Array.isArray) ? saved : undefined;
  } catch {
    return undefined;
  }
}

function keyOf({ use, path }: Job): string {
  return use === 'requested' ? path : use + path;
}
