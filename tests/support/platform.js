import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { addUser } from '../../src/commands/user/users.ts';
import { script } from './bee.js';
import { RUNNERS, scratch, siteFolder } from './harness.js';
import { latin1 } from './sites.js';

export const PASSWORD = 'correct horse';

/** A BEE site with a data folder of its own. A file named without an extension is a page of script. */
export async function openPlatform(files, { config, runner = 'openSite', ...given } = {}) {
  const named = Object.entries(files).map(([name, text]) =>
    /[./]/.test(name) ? [name, text] : [`${name}.htm`, script(text)],
  );
  const root = siteFolder({
    ...Object.fromEntries(named),
    'ssic.config.json': JSON.stringify({ dialect: 'bee', ...config }),
  });
  const options = { dataDir: join(scratch(), 'data'), ...given };
  async function reopen(more) {
    const site = await RUNNERS[runner](root, { ...options, ...more });
    onTestFinished(() => site.close());
    return {
      site,
      root,
      options,
      reopen,
      visitor: () => visitorOf(site),
      addUser: (name, level) => addUser(root, { ...options, name, level, password: PASSWORD }),
    };
  }
  return reopen();
}

/** A browser with a cookie of its own. `send` gives the whole reply, and `get` its text. */
export function visitorOf(site) {
  const visitor = {
    cookie: '',
    async send(url, form, headers) {
      const body = form instanceof FormData || !form ? form : new URLSearchParams(form);
      const reply = await site.render(url.startsWith('/') ? url : url.replace(/^\w+/, '/$&.htm'), {
        method: form ? 'POST' : 'GET',
        body,
        headers: { cookie: visitor.cookie, ...headers },
      });
      visitor.cookie = reply.headers['set-cookie']?.split(';')[0] ?? visitor.cookie;
      return {
        ...reply,
        text: Buffer.from(reply.body).toString(),
        bytes: latin1(reply.body),
        codes: reply.diagnostics.map(({ code }) => code),
      };
    },
    get: async (...request) => (await visitor.send(...request)).text,
  };
  return visitor;
}

/** One page of script, once. */
export async function runPlatform(statements, { query = '', ...options } = {}) {
  return (await openPlatform({ page: statements }, options)).visitor().get(`page?${new URLSearchParams(query)}`);
}

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==',
  'base64',
);

export function formOf(fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields))
    form.append(name, ...(Array.isArray(value) ? [new Blob([value[1]]), value[0]] : [value]));
  return form;
}
