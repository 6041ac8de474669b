import { lowerAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { type Reader, secondsNow } from '../ssi/environment.js';
import { documentUri, field, frameQuery, header, ruleVariable } from '../ssi/request.js';
import { hostNameOf, portOf, requestLineOf } from '../core/visit.js';
import { TIME_FORMATS } from '../time/strftime.js';
import { formatDate } from './state.js';

const HEADERS = ['ACCEPT', 'COOKIE', 'FORWARDED', 'HOST', 'PROXY_CONNECTION', 'REFERER', 'USER_AGENT'];
const ALWAYS_EMPTY = 'CONN_LOG_ID CONTEXT_PREFIX REMOTE_IDENT REQUEST_LOG_ID SCRIPT_GROUP SCRIPT_USER';

const readers = /* @__PURE__ */ makeReaders();

/**
 * `%{NAME}`, in upper case. These describe the running file's own request, and `#set` does not change them.
 * @builtin gets request clock state
 */
export function requestVariable(page: PageContext, name: string): string {
  return readers.get(name)?.(page) ?? '';
}

export function isRequestVariable(name: string): boolean {
  return readers.has(name);
}

/** @builtin request */
export function requestHeader(page: PageContext, name: string): string {
  return header(page, name) ?? '';
}

/**
 * `resp()`: the headers that Apache has set by the time it parses a file.
 * @builtin files state
 */
export function responseHeader(page: PageContext, name: string): string {
  const key = lowerAscii(name);
  return key === 'content-type' ? contentType(page) : key === 'accept-ranges' ? 'bytes' : '';
}

function contentType({ world, frame }: PageContext): string {
  return world.files.find(frame.path)?.type ?? '';
}

function makeReaders(): ReadonlyMap<string, Reader> {
  const [address, protocol] = [field('remoteAddress'), field('protocol')];
  const root: Reader = (page) => page.world.settings.documentRoot;
  const fileName: Reader = ({ world, frame }) => world.settings.documentRoot + frame.path;
  const onOff = (isOn: boolean): string => (isOn ? 'on' : 'off');
  const version = (page: PageContext): [major: number, minor: number] => {
    const [major = 0, minor = 0] = page.frame.depth > 0 ? [] : (protocol(page).match(/\d+/g)?.map(Number) ?? []);
    return [major, minor];
  };
  const readers = new Map<string, Reader>(
    Object.entries<Reader>({
      API_VERSION: () => '20120211',
      CONN_REMOTE_ADDR: address,
      CONTENT_TYPE: contentType,
      CONTEXT_DOCUMENT_ROOT: root,
      DOCUMENT_ROOT: root,
      DOCUMENT_URI: (page) => page.get('DOCUMENT_URI') ?? documentUri(page),
      HANDLER: contentType,
      HTTP2: (page) => onOff(protocol(page).startsWith('HTTP/2')),
      HTTPS: (page) => page.ask(({ scheme }) => onOff(scheme === 'https')),
      IPV6: (page) => onOff(address(page).includes(':')),
      IS_SUBREQ: ({ frame }) => String(frame.depth > 0),
      LAST_MODIFIED: (page) =>
        formatDate(page, TIME_FORMATS.TIME, page.world.files.find(page.frame.path)?.modified ?? 0, 'local'),
      QUERY_STRING: frameQuery,
      REMOTE_ADDR: address,
      REMOTE_HOST: address,
      REMOTE_PORT: field('remotePort'),
      REQUEST_FILENAME: fileName,
      REQUEST_METHOD: (page) => (page.frame.depth > 0 ? 'GET' : page.ask(({ method }) => method)),
      REQUEST_SCHEME: field('scheme'),
      REQUEST_STATUS: () => '200',
      REQUEST_URI: ({ frame }) => frame.url ?? frame.path,
      SCRIPT_FILENAME: fileName,
      SERVER_ADMIN: () => '[no address given]',
      SERVER_NAME: (page) => page.ask(hostNameOf),
      SERVER_PORT: (page) => page.ask(portOf),
      SERVER_PROTOCOL: (page) => (page.frame.depth > 0 ? 'INCLUDED' : protocol(page)),
      SERVER_PROTOCOL_VERSION: (page) => String(version(page).reduce((major, minor) => major * 1000 + minor)),
      SERVER_PROTOCOL_VERSION_MAJOR: (page) => String(version(page)[0]),
      SERVER_PROTOCOL_VERSION_MINOR: (page) => String(version(page)[1]),
      SERVER_SOFTWARE: () => 'Apache',
      THE_REQUEST: (page) => page.ask(requestLineOf),
    }),
  );
  for (const name of ALWAYS_EMPTY.split(' ')) readers.set(name, () => '');
  for (const name of ['AUTH_TYPE', 'PATH_INFO', 'REMOTE_USER']) readers.set(name, (page) => ruleVariable(page, name));
  for (const name of HEADERS) readers.set(`HTTP_${name}`, (page) => header(page, name.replace('_', '-')));
  for (const [name, format] of Object.entries(TIME_FORMATS))
    readers.set(name, (page) => formatDate(page, format, secondsNow(page), 'local'));
  return readers;
}
