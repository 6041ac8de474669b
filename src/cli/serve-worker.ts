// The entry of each process of `ssic serve --workers`.
import { work } from '../commands/serve/worker.js';
import { serveJob } from './serve.js';

work(serveJob);
