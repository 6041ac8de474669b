import { execFile } from 'node:child_process';
import type { ProgramPort } from '../../runtime/ports/network.js';
import { PortError } from '../../runtime/ports/port-error.js';

const MAX_OUTPUT = 8 * 1024 * 1024;

/** The program gets only `PATH`, since the environment may hold the database's password. */
export const runProgram: ProgramPort = ([file = '', ...args], input, patience) =>
  new Promise((resolve, reject) => {
    if (args.some((argument) => argument.includes('\0')))
      return reject(new PortError('invalid', 'An argument has a NUL byte.'));
    const options = {
      encoding: 'buffer',
      env: { PATH: process.env['PATH'] },
      timeout: Math.max(Math.floor(patience), 1),
      killSignal: 'SIGKILL',
      maxBuffer: MAX_OUTPUT,
    } as const;
    const child = execFile(file, args, options, (error, output) => {
      const code = error?.code ?? (error ? 'killed' : 0);
      if (typeof code === 'number') resolve({ code, output });
      else
        reject(
          new PortError(
            'failed',
            code === 'ENOENT' || code === 'EACCES'
              ? 'The program could not be started.'
              : 'The program took too long, or wrote too much.',
          ),
        );
    });
    child.stdin?.on('error', () => {}).end(input);
  });
