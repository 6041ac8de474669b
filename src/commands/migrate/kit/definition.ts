import type { Manifest } from '../../../host/manifest.js';
import type { Routes } from '../../../host/migrated-site.js';
import type { RunConfig } from '../../../project/config/settings.js';
import type { ProgramHook } from '../../../runtime/core/hooks.js';
import type { Page } from '../../../runtime/plain/page/index.js';
import type { LineEnd } from '../../../text/codec.js';

/** All that a site has beside its pages and its files. Every key may be left out. */
export interface SiteDefinition extends RunConfig {
  /** The character set in which pages are sent, unless one exports a `charset` of its own. By default `charset`, or UTF-8. */
  readonly pageCharset?: string;
  /** What `\n` in a page is sent as. By default `\n`. */
  readonly lineEnd?: LineEnd;
  /** The class of the `page` that each page is given. By default `Page`. */
  readonly pageClass?: typeof Page;
  /** Redirects, rewrites, error pages and passwords for each folder, such as `'/members/'`, in the words of an `.htaccess` file. */
  readonly rules?: Readonly<Record<string, string>>;
  /** The text of each file that `AuthUserFile` or `AuthGroupFile` names in `rules`. */
  readonly passwords?: Readonly<Record<string, string>>;
  /** The paths of programs that run only as commands. A request for one is not found. */
  readonly commandsOnly?: readonly string[];
  /** What stands in for a CGI program or a command that pages include: its output, or a function that gives that. */
  readonly hooks?: Readonly<Record<string, string | ProgramHook>>;
  /** `openPorts` from `ssic/ports`, for a site whose pages use databases, mail or files. */
  readonly openPorts?: Manifest['openPorts'];
  /** The site's own BEE commands and conversions. */
  readonly extensions?: Manifest['extensions'];
  /** What answers for addresses that have no page, such as the text editor. */
  readonly fallbacks?: Manifest['fallbacks'];
  /** `templateSet(folder)`, which shows the messages and containers of a FirstClass site. */
  readonly overlay?: Manifest['overlay'];
  /** The pages of a project that began with a list of them. A new page needs no entry. */
  readonly routes?: Routes;
}
