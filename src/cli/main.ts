import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { isTimeZone } from '../project/config/config.js';
import type { StarterOptions } from '../commands/forms/starters.js';
import type { RunFileOptions } from '../commands/run/basic-run.js';
import { HOST_NAMES } from '../commands/export/hosts/names.js';
import { DIALECT_NAMES } from '../frontends/index.js';
import { UsageError } from '../project/usage-error.js';
import { messageFor } from './errors.js';
import type { BuildFlags } from './build.js';
import type { MigrateFlags } from './migrate.js';
import type { EleventyFlags } from './migrate-eleventy.js';
import type { CheckFlags } from './check.js';
import type { ExportFlags } from './export.js';
import type { ImportFlags } from './import.js';
import type { RenderFlags } from './render.js';
import type { ServeFlags } from './serve.js';
import { colours, say } from './terminal.js';
import type { UserFlags } from './user.js';
import type { TestFlags } from './test.js';

const EXIT_CODES = `
Exit codes:
  0  fine, also with faults that the old server lived with
  1  a page failed or differs, or --strict found a fault
  2  wrong use`;

/** The flags of `migrate` that only one target takes. */
const OWN_FLAGS = {
  typescript: ['exact', 'only', 'requests', 'mask', 'data'],
  eleventy: ['host', 'html', 'prefer', 'keepClashing', 'keepFragments', 'utf8'],
};

/** Runs the command line, and gives the exit code. Each command is loaded only if it is used. */
export async function main(argv: readonly string[]): Promise<number> {
  const { version, description } = JSON.parse(
    readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
  ) as Record<'version' | 'description', string>;
  const program = new Command('ssic')
    .description(description)
    .version(version)
    .exitOverride()
    .addHelpText('afterAll', EXIT_CODES);
  let exitCode = 0;

  withStore(withRunOptions(command(program, 'render <file>', 'write one page to standard output')))
    .option('--root <dir>', "the site's root (default: the file's folder)")
    .option('--query <text>', 'the query string, without its "?"')
    .option('--header <line>', 'a request header, as "Name: value"; may be repeated', addHeader)
    .addOption(new Option('--emit <form>', 'print the compiled form in place of the page').choices(['ir', 'js']))
    .option('--strict', 'exit with 1 if a template has an error')
    .action(async (file: string, flags: RenderFlags) => {
      exitCode = await (await import('./render.js')).runRender(file, flags);
    });

  withStore(withRunOptions(program.command('run <file> [args...]').description('run a BASIC program in the terminal')))
    .option('--root <dir>', "the folder with the config (default: the file's folder)")
    .option('--files <dir>', 'the folder that the program may read and write (default: the current one)')
    .option('--debug', 'run Debug statements')
    .action(async (file: string, args: string[], flags: RunFileOptions) => {
      exitCode = await (await import('./run.js')).runRun(file, args, flags);
    });

  program
    .command('forms <file>')
    .description('write a starter description for each form of a BASIC program that has none')
    .option('--root <dir>', "the folder with the config (default: the file's folder)")
    .option('--styles', 'also write forms.css, a copy of the built-in styles to edit')
    .action(async (file: string, flags: StarterOptions) => {
      exitCode = (await import('./forms.js')).runForms(file, flags);
    });

  command(program, 'build <site>', 'compile a site to modules, source maps, types and one bundle')
    .requiredOption('-o, --out <dir>', 'the output folder')
    .addOption(
      new Option('--target <host>', 'Node, or the engine of Cloudflare Workers')
        .choices(['node', 'worker'])
        .default('node'),
    )
    .option('--split', "put the pages' code into shards that load on demand (default: for a large site)")
    .option('--no-split', 'put all the code into index.mjs')
    .option('--strict', 'exit with 1 if a template has an error')
    .action(async (site: string, flags: BuildFlags) => {
      exitCode = await (await import('./build.js')).runBuild(site, flags);
    });

  command(program, 'check <site>', 'report what stands in the way of taking a site off its server')
    .addOption(
      new Option('--format <name>', 'the form of the report')
        .choices(['text', 'json', 'sarif', 'html'])
        .default('text'),
    )
    .option('-o, --out <file>', 'write the report there, and not to standard output')
    .option('--all', 'list everything in the text, and not a few of each kind')
    .option('--fix', 'repair the directives that one safe change makes work')
    .option('--dry-run', 'with --fix: show the diff, and change nothing')
    .option('--strict', 'exit with 1 for a warning too')
    .action(async (site: string, flags: CheckFlags) => {
      exitCode = await (await import('./check.js')).runCheck(site, flags);
    });

  withExportOptions(withRunOptions(command(program, 'export <site>', 'write a site as static files')))
    .requiredOption('-o, --out <dir>', 'the output folder')
    .option('--data <dir>', 'a data folder, of which pages get a scratch copy')
    .option('--all', 'list every finding and every file that is left out')
    .option('--strict', 'exit with 1 if a template has an error')
    .action(async (site: string, flags: ExportFlags) => {
      exitCode = await (await import('./export.js')).runExport(site, flags);
    });

  withStore(withRunOptions(command(program, 'serve <folder>', 'serve a source folder as it changes, or a build')))
    .option('--port <number>', 'the port; 0 for any free one', integerUpTo(65_535), 8080)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--no-preview', 'add no live reload and no errors to the pages of a source folder')
    .option('--workers <number>', 'serve with so many processes; "auto" for one on each core', (text) =>
      valid(text, (count) => /^(auto|[1-9]\d{0,2})$/.test(count), '"auto" or a number from 1 to 999') === 'auto'
        ? text
        : Number(text),
    )
    .option('--grace <seconds>', 'how long requests in flight may take after SIGTERM', integerUpTo(86_400), 15)
    .option('--health <path>', 'answer 200 at this path', (path) =>
      valid(path, (text) => /^\/[!"$->@-~]*$/.test(text), 'a path such as /healthz'),
    )
    .option('--access-log [file]', 'log each request in the combined format (default: to standard output)')
    .option('--trust-proxy [addresses]', 'believe X-Forwarded-For and -Proto from these (default: loopback)')
    .action(async (folder: string, flags: ServeFlags) => {
      exitCode = await (await import('./serve.js')).runServe(folder, flags);
    });

  withExportOptions(
    withRunOptions(
      command(program, 'migrate <site>', 'turn a site into a TypeScript or Eleventy project with golden tests'),
    ),
    'for Eleventy: ',
  )
    .requiredOption('-o, --out <dir>', "the project's folder")
    .addOption(
      new Option('--to <target>', 'code that runs on a server, or a static site in Liquid')
        .choices(['typescript', 'eleventy'])
        .default('typescript'),
    )
    .option('--exact', 'keep page variables and byte strings, as the old server had them, in place of plain code')
    .option('--only <folder>', 'add just this folder of the site to the project; may be repeated', addText)
    .option('--requests <file>', 'further requests for the golden tests: a list, or an access log')
    .option('--mask <pattern>', 'what the golden tests ignore; may be repeated', addText)
    .option('--data <dir>', 'a data folder for the golden tests to start from')
    .option('--strict', 'exit with 1 if a template has an error')
    .action(async (site: string, { to, ...flags }: MigrateFlags & EleventyFlags & { to: keyof typeof OWN_FLAGS }) => {
      refuseOthersFlags(to, flags);
      exitCode =
        to === 'eleventy'
          ? await (await import('./migrate-eleventy.js')).runMigrateToEleventy(site, flags)
          : await (await import('./migrate.js')).runMigrate(site, flags);
    });

  withRunOptions(command(program, 'test <site>', 'compare every page with its golden file, or with the old server'))
    .option('--golden <dir>', 'the folder of the golden files (default: .golden in the site)')
    .option('--update', 'record the golden files')
    .option('--against <url>', 'compare with the old server, or with --update record from it')
    .option('--requests <file>', 'further requests: a list, or an access log')
    .option('--mask <pattern>', 'ignore what a regular expression matches; may be repeated', addText)
    .option('--data <dir>', 'a data folder, of which pages get a scratch copy')
    .option('--export <dir>', 'prove an export of the site; with --against, as that host serves it')
    .option('--database <url>', 'a MySQL or PostgreSQL server, on which pages get a scratch database')
    .option('--dump <file>', "a mysqldump to load into the pages' scratch database")
    .option('--report <file>', 'also write an HTML report')
    .option('--no-coverage', 'do not look for branches that no request reached')
    .action(async (site: string, flags: TestFlags) => {
      exitCode = await (await import('./test.js')).runTest(site, flags);
    });

  withStore(
    program.command('import <dump>').description("load a mysqldump, which may be gzipped, into a BEE site's database"),
  )
    .option('--site <dir>', "the site's source folder", '.')
    .option('--dbid <name>', "one of the config's databases, in place of the site's own")
    .option('--replace', 'replace the tables that the database already has')
    .option('--encoding <name>', "the dump's character set (default: detected)")
    .action(async (dump: string, flags: ImportFlags) => {
      exitCode = await (await import('./import.js')).runImport(dump, flags);
    });

  const user = program.command('user').description("manage a BEE site's users");
  userCommand(user, 'list', 'list the users, with their levels').action(async (flags: UserFlags) =>
    (await import('./user.js')).runListUsers(flags),
  );
  userCommand(user, 'add <name>', 'add a user; the password is asked for, or read from standard input')
    .option('--level <level>', 'a name such as member, or a number', 'admin')
    .action(async (name: string, flags: UserFlags) => (await import('./user.js')).runAddUser(name, flags));
  userCommand(user, 'change <name>', 'change a user, and end their sessions')
    .option('--password', 'ask for a new password')
    .option('--level <level>', 'a name such as member, or a number')
    .option('--active', 'let the user log in')
    .option('--no-active', 'keep the user from logging in')
    .action(async (name: string, flags: UserFlags) => (await import('./user.js')).runChangeUser(name, flags));

  try {
    await program.parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const message = messageFor(error);
    if (message === undefined) throw error;
    say(`${colours.red('error')}: ${message}`);
    return error instanceof UsageError ? 2 : 1;
  }
}

function command(program: Command, usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .addOption(new Option('--dialect <name>', "the templates' language (default: detected)").choices(DIALECT_NAMES))
    .option('--keep-other-comments', 'leave alone each <!--#...--> that names no directive')
    .option('--site-url <url>', "the site's public address, such as https://www.example.org")
    .addOption(new Option('--file-times <source>', 'where the times of files come from').choices(['disk', 'git']))
    .option('--no-optimise', 'keep the code close to the templates');
}

function userCommand(user: Command, usage: string, description: string): Command {
  return withStore(user.command(usage).description(description)).option(
    '--site <dir>',
    "the site's source folder",
    '.',
  );
}

function withStore(target: Command): Command {
  return target
    .option('--data-dir <dir>', 'where SQLite databases and the outbox go (default: .ssic-data in the root)')
    .option('--database <url>', 'a mysql:// or postgres:// URL, in place of SQLite');
}

function refuseOthersFlags(target: keyof typeof OWN_FLAGS, flags: object): void {
  const other = target === 'eleventy' ? 'typescript' : 'eleventy';
  const name = OWN_FLAGS[other].find((each) => each in flags)?.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  if (name) throw new UsageError(`--${name} goes only with --to ${other}.`);
}

function withExportOptions(target: Command, lead = ''): Command {
  return target
    .addOption(
      new Option('--host <name>', `${lead}write that host's files for redirects, error pages and headers`).choices(
        HOST_NAMES,
      ),
    )
    .option('--html', `${lead}rename pages to .html, rewrite the links to them, and write redirects`)
    .addOption(
      new Option('--prefer <ending>', `${lead}which to keep where both x.shtml and x.html exist`).choices([
        'shtml',
        'html',
      ]),
    )
    .option('--keep-clashing', `${lead}with --html: a page whose new name is taken keeps its old one`)
    .option('--keep-fragments', `${lead}export fragments too`)
    .option('--utf8', `${lead}convert pages and other text to UTF-8`);
}

function withRunOptions(target: Command): Command {
  return target
    .option('--now <time>', 'stop the clock, for example at 2003-04-01T12:00:00Z', (text) =>
      valid(new Date(text), (date) => !Number.isNaN(date.getTime()), 'a date and time'),
    )
    .option('--time-zone <name>', "the old server's zone, such as Europe/Oslo", (name) =>
      valid(name, isTimeZone, 'an IANA time zone'),
    )
    .option('--seed <number>', 'make random numbers repeatable', integerUpTo(2 ** 32 - 1));
}

function addHeader(line: string, earlier: [string, string][] = []): [string, string][] {
  const [, name = '', value = ''] = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([^\0\r\n]*)$/.exec(line) ?? [];
  return [...earlier, [valid(name, Boolean, '"Name: value"'), Buffer.from(value).toString('latin1')]];
}

function addText(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function integerUpTo(most: number): (text: string) => number {
  return (text) =>
    valid(Number(text), (number) => /^\d+$/.test(text) && number <= most, `a whole number from 0 to ${most}`);
}

function valid<Value>(value: Value, test: (value: Value) => boolean, wanted: string): Value {
  if (!test(value)) throw new InvalidArgumentError(`It must be ${wanted}.`);
  return value;
}
