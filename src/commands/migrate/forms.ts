import type { Fallback as Cause, PlainForm } from '../../frontends/index.js';
import type { Module } from '../../ir/nodes.js';
import type { Language } from '../../runtime/core/files.js';
import type { Plan } from './plan.js';

/** The plain form of a whole site. */
export interface Forms {
  /** By path. */
  readonly plain: ReadonlyMap<
    string,
    { readonly module: Module; readonly language: Language; readonly codec?: PlainForm['codec'] }
  >;
  readonly exactCopies: NonNullable<PlainForm['exactCopies']>;
  readonly causes: readonly Cause[];
  readonly pageClass: PlainForm['pageClass'];
}

export const ALL_EXACT: Forms = { plain: new Map(), exactCopies: new Map(), causes: [], pageClass: undefined };

/** Ssic has failed to give these files a plain form. */
export class ConversionFault extends Error {
  readonly paths: readonly string[];

  constructor(paths: readonly string[], cause: unknown) {
    super(cause instanceof Error ? cause.message : String(cause), { cause });
    this.paths = paths;
  }
}

/** Asks each language for its plain form. The files in `exact` get none. */
export function formsOf({ project, modules, languages, codecs }: Plan, exact: ReadonlySet<string>): Forms {
  const owners = new Map(modules.filter(({ foreignTo }) => !foreignTo).map(({ path, language }) => [path, language]));
  const forms = languages.flatMap(({ language, frontend, program }) => {
    const own = [...owners].filter(([, owner]) => owner === language).map(([path]) => path);
    if (!frontend.plain || own.every((path) => exact.has(path))) return [];
    const variableNames = project.settings.variables.map(([name]) => name);
    try {
      const options = { ...project.lowerOptions(language), exact, codecOf: codecs.of, variableNames };
      return [{ language, ...frontend.plain(program(), options) }];
    } catch (error) {
      throw new ConversionFault(own, error);
    }
  });
  return {
    // A file that a page of another language includes has a second module, which stays exact.
    plain: new Map(
      forms.flatMap(({ language, codec, modules: plain }) =>
        Array.from(plain, ([path, module]) => [path, { module, language, codec }] as const).filter(
          ([path]) => (owners.get(path) ?? language) === language && !exact.has(path),
        ),
      ),
    ),
    exactCopies: new Map(forms.flatMap(({ exactCopies }) => [...(exactCopies ?? [])])),
    causes: forms.flatMap(({ fallbacks }) => fallbacks),
    pageClass: forms.find(({ pageClass }) => pageClass)?.pageClass,
  };
}
