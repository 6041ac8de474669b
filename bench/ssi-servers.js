// The servers that `ssic serve` is measured beside. Each is one process, tuned for this load, and keeps no log.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const NGINX = process.env.NGINX_BIN ?? '/usr/sbin/nginx';
export const APACHE = process.env.APACHE_BIN ?? '/usr/sbin/apache2';
const APACHE_MODULES = process.env.APACHE_MODULES ?? '/usr/lib/apache2/modules';
const CLI = fileURLToPath(new URL('../bin/ssic.js', import.meta.url));

// Each of these gives a command line. `folder` has the site as `apache/` and `nginx/`, its build as `out/`, `page.html` and `headers.json`.

export const ssic = (folder, port) => [process.execPath, CLI, 'serve', join(folder, 'out'), '--port', port];

export function bare(folder, port) {
  const program = `const body = require('node:fs').readFileSync(process.argv[1]);
    const headers = { 'content-type': 'text/html', 'content-length': String(body.length) };
    require('node:http').createServer((_, response) => response.writeHead(200, headers).end(body)).listen(${port}, '127.0.0.1');`;
  return [process.execPath, '-e', program, join(folder, 'page.html')];
}

/** The same with a buffer for each page, which then no longer all fit the processor's cache. It adds the headers in `headers.json`. */
export function bareWithCopies(folder, port) {
  const program = `const { readFileSync } = require('node:fs'), page = readFileSync(process.argv[1]), copies = new Map();
    const headers = { 'content-type': 'text/html', 'content-length': String(page.length), ...JSON.parse(readFileSync(process.argv[2])) };
    require('node:http').createServer(({ url }, response) => {
      const path = url.split('?')[0];
      if (!copies.has(path)) copies.set(path, Buffer.from(page));
      response.writeHead(200, headers).end(copies.get(path));
    }).listen(${port}, '127.0.0.1');`;
  return [process.execPath, '-e', program, join(folder, 'page.html'), join(folder, 'headers.json')];
}

export function nginx(folder, port) {
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'scgi', 'uwsgi'].map((name) => `${name}_temp_path temp;`);
  const config = join(folder, 'nginx.conf');
  writeFileSync(
    config,
    `daemon off; master_process off; pid nginx.pid; error_log stderr;
    events {}
    http {
      access_log off; keepalive_requests 1000000; open_file_cache max=10000; ${temporaries.join(' ')}
      types { text/html shtml; }
      server { listen 127.0.0.1:${port}; root "${folder}/nginx"; ssi on; }
    }`,
  );
  return [NGINX, '-p', folder, '-e', 'stderr', '-c', config];
}

export function apache(folder, port) {
  const modules = ['mpm_worker', 'authz_core', 'mime', 'include'];
  const config = join(folder, 'apache.conf');
  writeFileSync(
    config,
    `${modules.map((name) => `LoadModule ${name}_module "${APACHE_MODULES}/mod_${name}.so"`).join('\n')}
    Listen 127.0.0.1:${port}
    ServerName localhost
    ${process.getuid() === 0 ? 'User #65534\nGroup #65534' : ''}
    DefaultRuntimeDir "${folder}"
    PidFile apache.pid
    ErrorLog apache.log
    EnableMMAP Off
    MaxKeepAliveRequests 0
    TypesConfig /dev/null
    AddType text/html shtml
    AddOutputFilter INCLUDES shtml
    DocumentRoot "${folder}/apache"
    <Directory />
      AllowOverride None
      Options IncludesNOEXEC FollowSymLinks
    </Directory>\n`,
  );
  return [APACHE, '-X', '-d', folder, '-f', config];
}
