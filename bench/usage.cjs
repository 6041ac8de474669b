// Preloaded into a command that is being measured. At its end, it reports what it and its children, such as esbuild, used.
const { readFileSync, readdirSync, writeSync } = require('node:fs');

const MICROSECONDS_PER_TICK = 10_000;
const REPORT_DESCRIPTOR = 3;

process.on('exit', () => {
  const { userCPUTime, systemCPUTime } = process.resourceUsage();
  const children = readdirSync('/proc').filter((name) => /^\d+$/.test(name) && statOf(name)[1] === String(process.pid));
  const ticks = children.reduce((sum, pid) => sum + Number(statOf(pid)[11]) + Number(statOf(pid)[12]), 0);
  const peakOf = (pid) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
  const usage = {
    microseconds: userCPUTime + systemCPUTime + ticks * MICROSECONDS_PER_TICK,
    megabytes: ['self', ...children].reduce((sum, pid) => sum + peakOf(pid), 0) / 1024,
  };
  writeSync(REPORT_DESCRIPTOR, JSON.stringify(usage));
});

/** The fields after the name of the program. */
function statOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
  } catch {
    return [];
  }
}
