// Writes the JSON Schema of ssic.config.json into the package.
import { writeFileSync } from 'node:fs';
import { configSchema } from '../dist/project/config/config.js';

writeFileSync('dist/config.schema.json', `${JSON.stringify(configSchema(), undefined, 2)}\n`);
