import type { Extensions } from '../bee/extensions.js';
import type { BasicSettings } from '../fcbasic/program/settings.js';
import type { PlatformSettings } from '../bee/platform/settings.js';
import type { Files, SiteFile, Template } from './files.js';
import type { PortSettings, Ports } from '../ports/ports.js';
import type { Hooks } from './hooks.js';
import type { Limits } from './limits.js';
import type { Meter } from './memory.js';

/** Everything outside the request that a page can reach. The host grants each part. */
export interface World {
  readonly files: Files;
  readonly settings: Settings;
  /** Milliseconds since 1970, if the clock stands still. */
  readonly now?: number;
  /** An IANA name. The system's zone, unless given. */
  readonly timeZone?: string;
  /** With a seed, each request draws the same random numbers. */
  readonly seed?: number;
  /** Takes a line that a page has logged, as Unicode. */
  readonly log: (line: string) => void;
  /** Absent where the engine cannot tell how much memory is in use. */
  readonly meter?: Meter;
  /** The functions of the site's own module. */
  readonly extensions?: Extensions;
  /** Absent from a site whose languages need none. */
  readonly ports?: Ports;
  /** What stands in for the site's programs. */
  readonly hooks?: Hooks;
  readonly firstClassTag?: (name: string, args: readonly string[], page: TagContext) => string | undefined;
  readonly firstClassStore?: FirstClassStore;
}

/** Has the first word on each address, ahead of the site's files. */
export type Overlay = (path: string, world: World) => Claim | Promise<Claim>;

/** A page to run, or that there is nothing at the address, or else no opinion. */
export type Claim = { readonly file: SiteFile; readonly template: Template } | 'missing' | undefined;

/** A message or a container, as its file or the host gives it. Its shape is checked when it is read. */
export type FirstClassObject = object;

export interface FirstClassStore {
  get(path: string): Eventually<FirstClassObject | undefined | null>;
  list(
    path: string,
  ): Eventually<Partial<Record<'folders' | 'items', readonly (FirstClassObject | string)[]>> | undefined | null>;
}

type Eventually<Value> = Value | Promise<Value>;

/** Where an X-FC tag stands. */
export interface TagContext {
  readonly path: string;
  readonly header: (name: string) => string | undefined;
}

/** The part of a site's config that pages can observe, as byte text. A build carries it as JSON. */
export interface Settings {
  readonly documentRoot: string;
  /** The site's public address, which pages and rules see whatever a request names. */
  readonly address?: { readonly scheme: string; readonly host: string };
  readonly timeZone?: string;
  readonly limits: Limits;
  /** Whether paths work as they did on Windows and Mac servers. */
  readonly isLenient?: boolean;
  /** The encoding of the file names and paths that are not UTF-8. */
  readonly charset?: string;
  /** BEE's FileDir: blank for the site's root, or a path from there. */
  readonly fileFolder: string;
  readonly platform?: PlatformSettings;
  /** Names and values that are set before each page starts. */
  readonly variables: readonly (readonly [string, string])[];
  /** The output of X-FC tags, by their upper-case name and arguments. */
  readonly tags: readonly (readonly [string, string])[];
  /** These two are Unicode, as they are for the host. */
  readonly ports?: PortSettings;
  readonly basic?: BasicSettings;
}
