export const DOCUMENT_ROOT = '/var/www/html';

export const INDEX_NAMES: readonly string[] = ['index.shtml', 'index.html', 'index.shtm', 'index.htm'];

export const PROGRAMS: readonly string[] =
  '.asp .aspx .bas .bs .cfm .cgi .fcgi .jsp .php .php3 .php4 .php5 .php7 .phtml .pl .pm .py .rb .sh'.split(' ');

export const PAGE_EXTENSIONS: readonly string[] = ['.shtml', '.shtm', '.html', '.htm', '.inc'];
