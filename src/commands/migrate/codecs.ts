import { charsetInMeta, encodingOf } from '../../ir/encoding.js';
import type { Project } from '../../project/project.js';
import { decodeUtf8 } from '../../text/bytes.js';
import { type Codec, charsetNamed, codecFor, lineEndOf } from '../../text/codec.js';

/**
 * The character set and the line ends in which each file's text is shown and sent. A wrong guess changes how the code
 * reads, and how text that is typed later is sent. It never changes the bytes that the templates gave.
 */
export class Codecs {
  readonly site: Codec;
  readonly #project: Project;
  readonly #includes: ReadonlyMap<string, readonly string[]>;
  /** For bytes that are not UTF-8, in a file that does not say what they are. */
  readonly #legacy: string | undefined;
  readonly #charsets = new Map<string, string | undefined>();
  readonly #codecs = new Map<string, Codec>();

  /** `includes` has each template, and the files that it includes. */
  constructor(project: Project, includes: ReadonlyMap<string, readonly string[]>) {
    this.#project = project;
    this.#includes = includes;
    const paths = [...includes.keys()];
    const given = charsetNamed(project.settings.ports?.charset ?? '');
    this.#legacy = commonest([given, ...paths.map((path) => this.#declared(path))].filter((name) => name !== 'utf-8'));
    this.site = codecFor({
      charset: commonest(paths.map((path) => this.#evident(path))) ?? given,
      lineEnd: commonest(paths.map((path) => lineEndOf(project.sources.textOrEmpty(path)))),
    });
  }

  readonly of = (path: string): Codec => {
    const codec =
      this.#codecs.get(path) ??
      codecFor({
        charset: this.#evident(path) ?? this.site.charset,
        lineEnd: lineEndOf(this.#project.sources.textOrEmpty(path)) ?? this.site.lineEnd,
      });
    this.#codecs.set(path, codec);
    return codec;
  };

  /** What the file shows, or else the files that it includes, since the `<meta>` tag is often in a header. */
  #evident(path: string): string | undefined {
    if (this.#charsets.has(path)) return this.#charsets.get(path);
    // Files can include each other.
    this.#charsets.set(path, undefined);
    const text = this.#project.sources.textOrEmpty(path);
    const isUtf8 = decodeUtf8(text) !== undefined || encodingOf(text) === 'utf-8';
    const included = (this.#includes.get(path) ?? []).map((each) => this.#evident(each));
    const named = [this.#declared(path), ...included].filter((name) => name !== undefined);
    const charset = !/[^\0-\x7f]/.test(text)
      ? named[0]
      : isUtf8
        ? 'utf-8'
        : (named.find((name) => name !== 'utf-8') ?? this.#legacy ?? encodingOf(text));
    this.#charsets.set(path, charset);
    return charset;
  }

  /** As a browser has it: the reply's header outranks the page's `<meta>`. */
  #declared(path: string): string | undefined {
    const { files, sources } = this.#project;
    const { charset, type = '' } = files.find(path) ?? {};
    const label = /charset=([\w-]+)/i.exec(type)?.[1] ?? charset ?? charsetInMeta(sources.textOrEmpty(path));
    return label === undefined ? undefined : charsetNamed(label);
  }
}

function commonest<Value>(values: readonly (Value | undefined)[]): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}
