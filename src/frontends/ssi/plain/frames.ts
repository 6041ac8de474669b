// An include was a request of its own, which a file can ask about. A call is none, so only such a file gets a `subrequest`.
import { literalText } from '../../../ir/builder.js';
import type { Call, Module } from '../../../ir/nodes.js';
import { findAll, proceduresOf } from '../../../ir/walk.js';
import { apache } from '../../apache.generated.js';
import { nginx } from '../../nginx.generated.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { isCallOf } from './callees.js';
import type { Sightings } from './sightings.js';

/** What a file must know: that it is included and with which query, also by which path, or also inside which others. */
export type Need = (typeof NEEDS)[number];

const NEEDS = ['none', 'query', 'path', 'depth'] as const;

const APACHE_QUERY = /^(IS_SUBREQ|QUERY_STRING|REQUEST_METHOD|SERVER_PROTOCOL.*)$/;
const APACHE_PATH = /^(CONTENT_TYPE|HANDLER|LAST_MODIFIED|REQUEST_FILENAME|REQUEST_URI|SCRIPT_FILENAME)$/;
const NGINX_QUERY = /^(arg_.*|args|is_args|query_string)$/is;
const NGINX_PATH = /^(document_uri|request_filename|sent_http_content_type|status|uri)$/i;

export function greater(a: Need, b: Need): Need {
  return NEEDS.indexOf(a) >= NEEDS.indexOf(b) ? a : b;
}

/** What a file needs for its own expressions, apart from its includes. */
export function needOfCode(module: Module, { deep, renamed }: Sightings): Need {
  const { path } = module.source;
  function needOf(node: Call): Need {
    const name = literalText(node.args[0] ?? node) ?? '';
    if (isCallOf(node, apache.requestVariable))
      return APACHE_PATH.test(name) ? 'path' : APACHE_QUERY.test(name) ? 'query' : 'none';
    if (isCallOf(node, nginx.variable))
      return NGINX_PATH.test(name) ? 'path' : NGINX_QUERY.test(name) ? 'query' : 'none';
    if (isCallOf(node, plainSsi.exec)) return 'query';
    if (isCallOf(node, apache.isUrlAllowed)) return 'depth';
    if (!isCallOf(node, apache.fsize, apache.flastmod, apache.isAllowed, apache.fileExists)) return 'none';
    if (deep.has(path)) return 'depth';
    return renamed.has(path) || isCallOf(node, apache.isAllowed, apache.fileExists) ? 'path' : 'none';
  }
  const calls = proceduresOf(module).flatMap(({ body }) => findAll(body, 'Call'));
  return calls.reduce<Need>((need, node) => greater(need, needOf(node)), 'none');
}
