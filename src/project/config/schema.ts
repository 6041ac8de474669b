// Every key of the config. Its type, its validation and its JSON Schema all come from this.

import * as z from 'zod';
import { suggest } from '../../frontends/index.js';
import { DEFAULT_LIMITS, type Limits } from '../../runtime/core/limits.js';
import { DIALECT_NAMES } from '../../frontends/index.js';
import { CODES } from './codes.generated.js';
import { DOCUMENT_ROOT, INDEX_NAMES, PROGRAMS } from './defaults.js';
import { SITE_URL, isSiteUrl, isTimeZone } from './forms.js';

/** A key that may be left out, with its meaning, and with what holds then. */
function setting<Type extends z.ZodType>(description: string, type: Type, byDefault?: unknown): z.ZodOptional<Type> {
  return type.optional().meta({ description, ...(byDefault !== undefined && { default: byDefault }) });
}

/** `wanted` completes the sentence "It must be" in the message for a wrong value. */
function text(wanted: string, pattern: RegExp): z.ZodString {
  return z.string().regex(pattern).meta({ wanted });
}

function listOf<Item extends z.ZodType>(wanted: string, item: Item): z.ZodReadonly<z.ZodArray<Item>> {
  return z.array(item).meta({ wanted }).readonly();
}

/** An object whose keys the user chooses. */
function mapOf<Value extends z.ZodType>(
  wanted: string,
  value: Value,
  key = z.string(),
): z.ZodRecord<z.ZodString, Value> {
  return z.record(key, value).meta({ wanted });
}

const NAME = text('a string', /./);
const TEXTS = mapOf('an object whose values are strings', z.string());
const POSITIVE = z.number().positive().meta({ wanted: 'a number above 0' });
const EXTENSIONS = listOf('a list of extensions such as [".shtml"]', z.string().regex(/^\.[^./]+$/));
const SITE_FOLDER = text('a folder of the site, such as "files"', /^[^./][^/]*(\/[^./][^/]*)*$/);
const NEARBY_FOLDER = text("the path of a folder, from the site's root", /^(?![./]*$|[/\\]|\w:)/);
const MODULE = text('the path of a JavaScript module', /\.[cm]?js$/);
const ADDRESSES = listOf('a list such as ["127.0.0.1:4000"]', z.string().regex(/^\S+:\d{1,5}$/));

const LIMITS: Record<keyof Limits, string> = {
  fileBytes: 'The size of one template.',
  statements: 'How many directives, commands or statements one template may have.',
  nesting: 'How many blocks, or brackets, may enclose each other in one template.',
  includeDepth: 'How many includes may enclose each other. By default each dialect has its own limit.',
  includes: 'How many includes one page may run.',
  expansionDepth: 'How often BEE may expand the result of an expansion.',
  callDepth: 'How many calls may enclose each other. By default each language has its own limit.',
  stringBytes: 'The size of one string.',
  arrayElements: 'How many elements one array may have.',
  outputBytes: "The size of one page's reply.",
  memoryBytes: 'How much memory one page may come to hold.',
  patternInputBytes: 'The longest text for a pattern that only a backtracking engine can run.',
  patternBytes: 'The size of a pattern that a visitor supplies, with its counted repeats written out.',
  patternSteps: 'How many steps one match may take.',
  seconds: 'How long one page may run.',
  steps: 'How many passes of loops, calls and expansions one BEE page may make.',
  bodyBytes: "The size of a request's body.",
  formFields: 'How many fields a query or a form may have.',
  storeBytes: "The size of a BEE site's texts, schemes and users together.",
  uploadBytes: 'The size of one uploaded file.',
  allUploadBytes: 'The size of all uploaded files together.',
  instances: 'How many runs of BASIC form applications may be open at once.',
  instanceBytes: 'The size of what one run of a form application keeps between requests.',
  allInstanceBytes: 'The size of what all runs of form applications keep together.',
};

const HOOK = z
  .strictObject({
    text: setting('The output, if it is fixed.', z.string()),
    module: setting('The module with the function that gives the output.', MODULE),
    export: setting("That function's name.", text('the name of an export', /^[A-Za-z_$][\w$]*$/), 'default'),
    type: setting('The type of the output.', text('a type such as "text/plain"', /^[\w.+-]+\/[ -~]+$/), 'text/html'),
  })
  .refine((hook) => ('text' in hook ? !('module' in hook || 'export' in hook) : 'module' in hook))
  .meta({ oneOf: [{ required: ['text'] }, { required: ['module'] }], dependencies: { export: ['module'] } });

const REALM = z.strictObject({
  table: setting('The table of its users.', z.string()),
  database: setting('The name in "ports.databases" of the database with that table.', z.string()),
  columns: setting('For each field of a user, its column, or "#" and a constant.', TEXTS),
  scheme: setting('The scheme file of its users.', z.string()),
  encryption: setting('How old passwords are kept.', z.enum(['plain', 'md5', 'sha1', 'mysql323', 'mysql41']), 'plain'),
});

const BEE = z.strictObject({
  module: setting("A JavaScript module of the site's own commands and conversions.", MODULE),
  fileDir: setting('The folder in which the class "file" looks. By default the root.', SITE_FOLDER),
  debug: setting('Whether files keep track of their lines. By default those that use the debugger do.', z.boolean()),
  schemeDir: setting("The old server's scheme files.", NEARBY_FOLDER),
  textDir: setting("The old server's editable texts.", NEARBY_FOLDER),
  translateSql: setting(
    "Whether pages' SQL is read as MySQL, and translated for SQLite and PostgreSQL.",
    z.boolean(),
    true,
  ),
  vbDir: setting('The files of VirtualBases, from the data folder.', NAME, 'virtualbase'),
  allowSetAuth: setting('Whether a page may set the name, realm and level in sys%auth.', z.boolean(), false),
  realms: setting(
    'Where the users of each realm are. "*" stands for every other. By default they are in the store.',
    mapOf('an object whose values have "table", "database", "columns", "scheme" or "encryption"', REALM),
  ),
  sockets: setting(
    'The addresses that sockets may use.',
    z.strictObject({
      connect: setting('Those to which a page may connect.', ADDRESSES, []),
      listen: setting('Those on which a page may listen.', ADDRESSES, []),
    }),
  ),
  exec: setting(
    'The programs that pages may run, by name.',
    mapOf(
      'an object whose values are lists of a program and its first arguments',
      z
        .array(z.string().regex(/^[^\0]*$/))
        .min(1)
        .refine(([program]) => program !== ''),
    ),
  ),
});

const BASIC = z.strictObject({
  files: setting('The folder for File and CopyFile, from the data folder.', NAME),
  databases: setting('The names that OpenConnection may open. "*" is any.', listOf('a list of names', NAME), []),
  mail: setting('Whether Email may send.', z.boolean(), false),
  debug: setting('Whether Debug statements run.', z.boolean(), false),
  truth: setting('With "nonzero", If takes any number but 0 for true.', z.enum(['exact', 'nonzero']), 'exact'),
  urls: setting(
    'Programs that keep their URL in a migrated project, although they change data and never read the request.',
    listOf('a list of programs, such as ["jobs/tidy.bas"]', NAME),
    [],
  ),
  modules: setting(
    "Folders to search for modules, beside a program's own.",
    listOf('a list of folders of the site, such as ["lib"]', SITE_FOLDER),
    [],
  ),
});

const PORTS = z.strictObject({
  databases: setting('For each name, an SQLite file in the data folder, or a postgres:// or mysql:// URL.', TEXTS),
  mail: setting(
    'How mail is sent.',
    z.strictObject({
      url: setting('An smtp:// or smtps:// URL. With none, each message is a file in the outbox.', NAME),
      from: setting('The usual sender.', NAME, 'ssic@localhost'),
    }),
  ),
  charset: setting("What the pages' bytes mean.", z.enum(['utf-8', 'windows-1252', 'iso-8859-1']), 'utf-8'),
});

const FIRSTCLASS = z.strictObject({
  listBase: setting("Where @list starts counting. By default the list's shape decides.", z.literal([0, 1])),
  tags: setting('The output of X-FC tags, by their names and arguments.', TEXTS),
  templates: setting(
    "The folder of the template set, from the site's root. By default .templates, in any letter case.",
    z
      .string()
      .regex(/^(?!.*(^|[\\/])\.\.?([\\/]|$))[^\\/]/)
      .meta({ wanted: 'a folder inside the site, such as "templates"' }),
  ),
});

export const CONFIG = z
  .strictObject({
    $schema: setting('Where an editor finds this schema.', z.string()),
    version: setting(
      'The format of this file.',
      z.literal(1).meta({ wanted: '1, the only format that this release knows' }),
      1,
    ),
    dialect: setting("The templates' language. By default it is detected.", z.enum(DIALECT_NAMES)),
    parsed: setting("The extensions of templates. By default the dialect's.", EXTENSIONS),
    keepOtherComments: setting('Whether a <!--#...--> that names no directive is plain text.', z.boolean(), false),
    lenient: setting(
      'Whether paths with the wrong case or with backslashes, and <!-- #include, work as on Windows and Mac servers.',
      z.boolean(),
      false,
    ),
    programs: setting('The extensions of programs, which are never served or included.', EXTENSIONS, PROGRAMS),
    index: setting(
      'The names of index files, best first.',
      listOf('a list of file names', z.string().regex(/^[^./][^/]*$/)),
      INDEX_NAMES,
    ),
    timeZone: setting(
      "The old server's zone. By default the system's.",
      text('an IANA time zone such as "Europe/Oslo"', /./).refine(isTimeZone),
    ),
    documentRoot: setting(
      'What pages see as DOCUMENT_ROOT.',
      text('an absolute path with no slash at its end', /^\/.*[^/]$/),
      DOCUMENT_ROOT,
    ),
    variables: setting('Variables that are set before each page runs.', TEXTS),
    url: setting(
      "The site's public address. By default the one that each request names.",
      text('an address with no path, such as "https://www.example.org"', SITE_URL).refine(isSiteUrl),
    ),
    charset: setting(
      'Added to the type of HTML and plain text, like AddDefaultCharset.',
      text('the name of a character set', /^[\w.:-]+$/),
    ),
    fileTimes: setting('With "git", each file has the time of its last commit.', z.enum(['disk', 'git']), 'disk'),
    aliases: setting(
      'Other folders, by the path at which the site shows them.',
      mapOf('an object such as { "/shared": "../common" }', z.string(), z.string().regex(/^(\/[^./][^/]*)+\/?$/)),
    ),
    hooks: setting(
      'What stands in for each program, by its path or its command.',
      mapOf(
        'an object whose values are { "text": "..." } or { "module": "hooks.js", "export": "name" }, with an optional "type"',
        HOOK,
      ),
    ),
    htaccess: setting('Whether .htaccess files are read.', z.boolean(), true),
    exclude: setting(
      'The files that an export leaves out, as patterns in the syntax of .gitignore.',
      listOf('a list of patterns such as ["drafts/", "*.psd"]', NAME),
      [],
    ),
    passwordFiles: setting('Where each AuthUserFile or AuthGroupFile is now, by its old path.', TEXTS),
    severities: setting(
      'How check and export rank a diagnostic, by its code.',
      mapOf(
        'an object whose values are "error", "warning" or "off"',
        z.enum(['error', 'warning', 'off']),
        z.string().refine((code) => CODES.includes(code) || !suggest(code, CODES)),
      ).meta({ usualKeys: CODES }),
    ),
    limits: setting(
      'Where a template or a page is stopped.',
      z.strictObject(
        Object.fromEntries(
          Object.entries(LIMITS).map(([name, meaning]) => [
            name,
            setting(meaning, POSITIVE, DEFAULT_LIMITS[name as keyof Limits]),
          ]),
        ) as Record<keyof Limits, z.ZodOptional<z.ZodNumber>>,
      ),
    ),
    bee: setting('For BEE pages.', BEE),
    basic: setting('For BASIC pages, which reach nothing that is not granted here.', BASIC),
    ports: setting('Where databases and mail lead. A value such as $NAME is read from the environment.', PORTS),
    firstclass: setting('For FirstClass pages.', FIRSTCLASS),
  })
  .meta({ description: 'The settings of a site that ssic compiles.' });
