import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import type { Forms } from '../../backend/emit.js';
import type { Contents } from '../contents.js';
import { stampOf } from '../disk.js';
import type { LookUps } from '../look-ups.js';
import type { Project } from '../project.js';
import type { Job, Summary } from './modules.js';
import { HISTORY, type Stage } from './stage.js';

/** All that later steps need of a job, short of its code. */
export interface Outcome extends Summary, Pick<Forms, 'imports'> {
  /** Of its script. */
  readonly hash: string;
}

interface Recorded extends Outcome {
  readonly name: string;
  /** The files that the compiler looked at. */
  readonly needs: readonly string[];
  /** Whether it also looked for something that was not there, or for a folder. */
  readonly needsNames: boolean;
  /** Whether the module's files are from this job. */
  isWritten?: boolean;
}

/** Format 1 of the history. It only saves time, so one that cannot be used is ignored. */
interface Record1 {
  readonly version: 1;
  /** A digest of what holds for every file: the compiler, the config and the rules. */
  premises: string;
  /** A digest of the paths of all files and folders. */
  readonly names: string;
  readonly stamps: Record<string, string>;
  /** By use and path. */
  readonly jobs: Record<string, Recorded>;
  shards: readonly string[];
  entry: string;
}

/** What the last build did, from which this one tells what it need not do again. */
export class History {
  /** Only a split build keeps one. Any other is bundled as a whole. */
  readonly isKept: boolean;
  readonly #project: Project;
  readonly #contents: Contents;
  readonly #stage: Stage | undefined;
  readonly #next: Record1;
  #last: Record1 | undefined;
  #lastShards: readonly string[] = [];

  constructor(project: Project, contents: Contents, stage: Stage | undefined) {
    this.isKept = stage !== undefined;
    this.#project = project;
    this.#contents = contents;
    this.#stage = stage;
    const stamps: Record1['stamps'] = {};
    for (const { path, kind, type, charset = '', guard = '' } of stage ? contents.files : [])
      stamps[path] = `${project.folder.stampOf(path)} ${kind} ${type} ${charset} ${guard}`;
    const names = digest(Object.keys(stamps).join('\0'), contents.folders.map(([path]) => path).join('\0'));
    this.#next = { version: 1, premises: '', names, stamps, jobs: {}, shards: [], entry: '' };
  }

  /** Takes up the last build's record, unless that was made on other premises. `further` is among them. */
  open(further: unknown): void {
    const { htaccess, premises } = this.#project;
    const rules = this.#contents.folders.flatMap(([path]) =>
      htaccess.ownOf(path) ? [[path, htaccess.rulesAt(path)?.index]] : [],
    );
    // Installing or rebuilding the compiler replaces this file.
    this.#next.premises = digest(
      stampOf(statSync(new URL(import.meta.url))),
      premises,
      JSON.stringify([rules, further]),
    );
    const last = this.#read();
    this.#lastShards = last?.shards ?? [];
    this.#last = last?.premises === this.#next.premises ? last : undefined;
  }

  isUnchanged(path: string): boolean {
    return this.#last !== undefined && this.#last.stamps[path] === this.#next.stamps[path];
  }

  /** What a job gave last time, if it would give that again. */
  recall(job: Job): Outcome | undefined {
    const recorded = this.#last?.jobs[keyOf(job)];
    // The other languages learn from the whole site, for example which functions it has.
    if (recorded?.language !== 'ssi' || recorded.name !== job.name) return undefined;
    if (recorded.needsNames && this.#last?.names !== this.#next.names) return undefined;
    if (!recorded.needs.every((path) => this.isUnchanged(path))) return undefined;
    const kept: Recorded = { ...recorded, isWritten: undefined };
    return (this.#next.jobs[keyOf(job)] = kept);
  }

  record(job: Job, outcome: Outcome, { files, hasOthers }: LookUps): void {
    const { isWritten } = this.#next.jobs[keyOf(job)] ?? {};
    this.#next.jobs[keyOf(job)] = { ...outcome, isWritten, name: job.name, needs: [...files], needsNames: hasOthers };
  }

  /** The outcome of a job that this build has run or recalled. */
  outcomeOf(job: Job): Outcome {
    return this.#next.jobs[keyOf(job)] as Recorded;
  }

  wasWritten(job: Job): boolean {
    return this.#last?.jobs[keyOf(job)]?.isWritten === true;
  }

  noteWritten(job: Job): void {
    (this.#next.jobs[keyOf(job)] as Recorded).isWritten = true;
  }

  /** Notes this build's shards, and gives those of the last. */
  swapShards(shards: readonly string[]): readonly string[] {
    this.#next.shards = shards;
    return this.#lastShards;
  }

  hasSameEntry(entry: string): boolean {
    this.#next.entry = digest(entry);
    return this.#last?.entry === this.#next.entry;
  }

  save(): void {
    this.#stage?.write(HISTORY, JSON.stringify(this.#next));
  }

  #read(): Record1 | undefined {
    try {
      const last = this.#stage && (JSON.parse(this.#stage.readLast(HISTORY)) as Record1);
      return last?.version === 1 && last.stamps && last.jobs && Array.isArray(last.shards) ? last : undefined;
    } catch {
      return undefined;
    }
  }
}

export function digest(...texts: readonly string[]): string {
  const hash = createHash('sha1');
  for (const text of texts) hash.update(text).update('\0');
  return hash.digest('hex').slice(0, 20);
}

function keyOf({ use, path }: Job): string {
  return use + path;
}
