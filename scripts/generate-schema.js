// Writes the JSON Schemas of ssic.config.json and of BASIC's descriptions into the package.
import { writeFileSync } from 'node:fs';
import { configSchema } from '../dist/project/config/config.js';
import { descriptionSchema } from '../dist/project/config/descriptions.js';

writeFileSync('dist/config.schema.json', `${JSON.stringify(configSchema(), undefined, 2)}\n`);
for (const kind of ['form', 'project'])
  writeFileSync(`dist/${kind}.schema.json`, `${JSON.stringify(descriptionSchema(kind), undefined, 2)}\n`);
