import { type Host, UNLIMITED, findWithoutExtension, plainServing } from './host.js';

export const githubPages: Host = {
  ...UNLIMITED,
  title: 'GitHub Pages',
  urlsOf: plainServing(['index.html']).urlsOf,
  find: findWithoutExtension,
  obstacleTo: () => 'it takes no rules',
  errorPages: 'root',
  limits: { fileBytes: 100 * 1024 * 1024 },
  // Jekyll would drop each name that starts with an underscore, and would read some pages as its own templates.
  write: () => [['/.nojekyll', '']],
};
