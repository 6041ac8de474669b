// Removes the last build, so that a deleted source file leaves nothing behind in dist/.
import { rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
