// The entry of each process of `ssic serve --workers`.
import { work } from '../tools/serve/worker.js';
import { openJob } from './serve.js';

work(openJob);
