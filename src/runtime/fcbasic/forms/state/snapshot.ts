// A program's values as JSON. An object with the key `$` stands for what JSON lacks, and no name in BASIC can be that.
import { fromBytes, toBytes } from '../../../../text/bytes.js';
import { BasicArray, type Bounds, cellsFor, countOf } from '../../arrays/storage.js';
import { Connection } from '../../database/connection.js';
import { Statement } from '../../database/statement.js';
import { Email } from '../../platform/email.js';
import { BasicFile } from '../../platform/file.js';
import { Outdated } from './journal.js';
import { JournalledLink, type JournalledPorts, type LinkState } from './journalled-ports.js';

export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json };

/** Objects stand apart, since two variables can share one. */
export interface Snapshot {
  readonly value: Json;
  readonly objects: readonly (readonly [type: string, state: Json])[];
}

/** Stores the objects of one class. */
export interface Keeper {
  readonly Class: abstract new (...args: never[]) => object;
  save(object: object): unknown;
  load(state: unknown): object;
}

type Keepers = Readonly<Record<string, Keeper>>;
type Tagged = { readonly $?: string; readonly of?: Json; readonly bounds?: Json };

/** These names, and those of each class's fields, are part of the stored format. */
const keepersOf = (ports?: JournalledPorts): Keepers => ({
  Connection: byFields(Connection),
  Statement: byFields(Statement),
  Email: byFields(Email),
  // A file is closed between requests.
  File: { ...byFields(BasicFile), save: (file) => ({ data: (file as BasicFile).data }) },
  Link: {
    Class: JournalledLink,
    save: (link) => (link as JournalledLink).state,
    load: (state) => new JournalledLink(ports as JournalledPorts, state as LinkState),
  },
});

export function snapshotOf(root: unknown, more?: Keepers): Snapshot {
  const keepers = Object.entries({ ...keepersOf(), ...more });
  const objects: [string, Json][] = [];
  const indexes = new Map<object, number>();

  function encode(value: unknown): Json {
    if (value === undefined) return { $: 'undefined' };
    if (typeof value === 'bigint') return { $: 'bigint', of: `${value}` };
    if (typeof value === 'function') throw cannotKeep('a function');
    if (typeof value !== 'object' || value === null) return value as Json;
    if (Array.isArray(value)) return value.map(encode);
    if (value instanceof Uint8Array) return { $: 'bytes', of: fromBytes(value) };
    if (value instanceof Map) return { $: 'map', of: encode([...value]) };
    if (value instanceof BasicArray) return { $: 'array', bounds: value.bounds, of: Array.from(value.cells, encode) };
    if (isRecord(value)) return mapValues(value, encode);
    return { $: 'object', of: indexes.get(value) ?? enter(value) };
  }

  function enter(object: object): number {
    const [type, keeper] = keepers.find(([, { Class }]) => object instanceof Class) ?? [];
    if (!type || !keeper) throw cannotKeep(`an object of the class ${object.constructor.name}`);
    const entry: [string, Json] = [type, null];
    const index = objects.push(entry) - 1;
    indexes.set(object, index);
    entry[1] = encode(keeper.save(object));
    return index;
  }

  return { value: encode(root), objects };
}

/** The names of some blank variables, and the types and bounds of their arrays, on which compiled code relies. */
export function layoutOf(blank: unknown): string {
  if (blank instanceof BasicArray)
    return `(${String(blank.bounds)})${typeof blank.kind === 'string' ? blank.kind : ''}`;
  if (!isRecord(blank)) return '';
  const parts = Object.entries(blank).map(([name, value]) => name + layoutOf(value));
  return `{${parts.sort().join()}}`;
}

/** Brings back what `snapshotOf` was given. */
export class Restorer {
  readonly #snapshot: Snapshot;
  readonly #keepers: Keepers;
  readonly objects = new Map<number, object>();

  constructor(snapshot: Snapshot, ports?: JournalledPorts, more?: Keepers) {
    this.#snapshot = snapshot;
    this.#keepers = { ...keepersOf(ports), ...more };
  }

  decode(json: Json): unknown {
    if (typeof json !== 'object' || json === null) return json;
    if (isList(json)) return json.map((item) => this.decode(item));
    const { $, of = null }: Tagged = json;
    switch ($) {
      case undefined:
        return mapValues(json, (part) => this.decode(part as Json));
      case 'undefined':
        return undefined;
      case 'bigint':
        return BigInt(of as string);
      case 'bytes':
        return toBytes(of as string);
      case 'map':
        return new Map(this.decode(of) as [unknown, unknown][]);
      case 'object':
        return this.objects.get(of as number) ?? this.#create(of as number);
      default:
        throw new Outdated();
    }
  }

  /** The same for a variable, whose blank value tells its type and makes the records of an array. */
  fill(blank: unknown, json: Json | undefined): unknown {
    if (json === undefined) throw new Outdated();
    const { $, of, bounds } = (json ?? {}) as Tagged;
    if (blank instanceof BasicArray) {
      if ($ !== 'array') throw new Outdated();
      const cells = cellsFor(blank, countOf(bounds as Bounds));
      for (const [index, cell] of (of as readonly Json[]).entries()) cells[index] = this.fill(cells[index], cell);
      blank.reshape(bounds as Bounds, cells);
      return blank;
    }
    if (isRecord(blank)) {
      if (typeof json !== 'object' || json === null || isList(json) || $ !== undefined) throw new Outdated();
      for (const name of new Set([...Object.keys(blank), ...Object.keys(json)]))
        blank[name] = this.fill(blank[name], json[name]);
      return blank;
    }
    const value = this.decode(json);
    const isOpen = blank === undefined || blank === null || value === undefined || value === null;
    if (!isOpen && value.constructor !== blank.constructor) throw new Outdated();
    return value;
  }

  #create(index: number): object {
    const [type = '', state = null] = this.#snapshot.objects[index] ?? [];
    const object = this.#keepers[type]?.load(this.decode(state));
    if (!object) throw new Outdated();
    this.objects.set(index, object);
    return object;
  }
}

function byFields(Class: new () => object): Keeper {
  return { Class, save: (object) => ({ ...object }), load: (state) => Object.assign(new Class(), state) };
}

function mapValues<Value>(object: object, change: (value: unknown) => Value): Record<string, Value> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function isList(json: Json): json is readonly Json[] {
  return Array.isArray(json);
}

function cannotKeep(what: string): TypeError {
  return new TypeError(`A form application cannot keep ${what} between requests.`);
}
