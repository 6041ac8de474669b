import { hostNameOf, portOf, requestLineOf } from '../../runtime/core/visit.js';
import { TIME_FORMATS, strftime } from '../../runtime/time/strftime.js';
import { zoneAt } from '../../runtime/time/zone.js';
import type { Passage } from './passage.js';

type Reader = (passage: Passage) => string | undefined;

const HEADERS = ['Accept', 'Cookie', 'Forwarded', 'Host', 'Proxy-Connection', 'Referer', 'User-Agent'];

const address: Reader = (passage) => passage.address();
const fileName: Reader = ({ site, name }) => site.documentRoot + name;
const root: Reader = ({ site }) => site.documentRoot;
const onOff = (isOn: boolean): string => (isOn ? 'on' : 'off');

/** Those that an include's path and query settle, whoever asks for the page. */
const OF_PATH: Readonly<Record<string, Reader>> = {
  CONTEXT_DOCUMENT_ROOT: root,
  CONTEXT_PREFIX: () => '',
  DOCUMENT_ROOT: root,
  DOCUMENT_URI: ({ path }) => path,
  IS_SUBREQ: ({ depth }) => String(depth > 0),
  PATH_INFO: ({ pathInfo }) => pathInfo,
  QUERY_STRING: ({ query }) => query,
  REQUEST_FILENAME: fileName,
  REQUEST_METHOD: ({ method }) => method,
  REQUEST_URI: ({ path }) => path,
  SCRIPT_FILENAME: fileName,
};

const READERS = new Map<string, Reader>([
  ...Object.entries<Reader>({
    ...OF_PATH,
    AUTH_TYPE: (passage) => passage.get('AUTH_TYPE'),
    CONN_REMOTE_ADDR: address,
    HTTP2: ({ visit }) => onOff(visit.protocol.startsWith('HTTP/2')),
    HTTPS: ({ visit }) => onOff(visit.scheme === 'https'),
    IPV6: (passage) => onOff(passage.address().includes(':')),
    REMOTE_ADDR: address,
    REMOTE_PORT: ({ visit }) => visit.remotePort,
    REMOTE_USER: (passage) => passage.get('REMOTE_USER'),
    REQUEST_SCHEME: ({ visit }) => visit.scheme,
    SERVER_ADDR: ({ visit }) => visit.localAddress,
    SERVER_NAME: ({ visit }) => hostNameOf(visit),
    SERVER_PORT: ({ visit }) => portOf(visit),
    SERVER_PROTOCOL: ({ visit }) => visit.protocol,
    SERVER_SOFTWARE: () => 'Apache',
    THE_REQUEST: ({ visit }) => requestLineOf(visit),
  }),
  ...HEADERS.map((name): [string, Reader] => [
    `HTTP_${name.toUpperCase().replace('-', '_')}`,
    (passage) => passage.header(name),
  ]),
  ...Object.entries(TIME_FORMATS).map(([name, format]): [string, Reader] => [
    name,
    (passage) => localTime(format, passage.now(), passage),
  ]),
]);

/** `%{NAME}` in a rewrite or an expression. */
export function serverVariable(name: string, passage: Passage): string {
  return READERS.get(name.toUpperCase())?.(passage) ?? '';
}

export function isServerVariable(name: string): boolean {
  return READERS.has(name.toUpperCase());
}

export function isSettledByPath(name: string): boolean {
  return Object.hasOwn(OF_PATH, name.toUpperCase());
}

export function localTime(format: string, seconds: number, { site }: Passage): string {
  return strftime(format, seconds, zoneAt(seconds, site.timeZone));
}
