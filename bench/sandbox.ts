/** How soon a sandbox is ready. Run it with `npm run bench:sandbox`. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpus, loadavg } from 'node:os';

const RUNS = 7;
const built = (path: string): URL => new URL(`../dist/${path}`, import.meta.url);

// Each run is a new process, as a test file is. A start counts until the first look-up has been answered.
const IN_A_TEST = `
  const timed = async (work) => { const from = performance.now(); return [await work(), performance.now() - from]; };
  const [kit, load] = await timed(() => import(${JSON.stringify(built('mocks/testing/index.js'))}));
  async function start() {
    const sandbox = await kit.startSandbox();
    const body = new URLSearchParams({ identifier: kit.cast.ordinary.number });
    const { status } = await sandbox.as('clinic')('/fhir/Person/_search', { method: 'POST', body });
    if (status !== 200) throw new Error('The look-up gave ' + status);
    return sandbox;
  }
  const [one, first] = await timed(start);
  const [two, second] = await timed(start);
  const [, reset] = await timed(() => two.reset());
  await Promise.all([one.stop(), two.stop()]);
  console.log(JSON.stringify({ load, first, cold: load + first, second, reset }));
`;

const REPORT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';

function inATest(): Record<'load' | 'first' | 'cold' | 'second' | 'reset', number> {
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', IN_A_TEST], { encoding: 'utf8' }),
  );
}

/** From launching the command until it has made its own look-up and printed the result. */
async function asACommand(...flags: string[]): Promise<{ ms: number; megabytes: number }> {
  const from = performance.now();
  const args = ['--import', REPORT_PEAK, 'dist/src/cli/main.js', 'sandbox', '--port', '0', ...flags];
  const child = spawn(process.execPath, args, { cwd: built('..'), stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  let ms: number | undefined;
  child.stdout.on('data', (chunk) => {
    output += chunk;
    if (ms !== undefined || !output.includes('GdPerson')) return;
    ms = performance.now() - from;
    child.kill('SIGINT');
  });
  await once(child, 'close');
  if (ms === undefined) throw new Error(`The sandbox showed no person:\n${output}`);
  return { ms, megabytes: Number(/peak (\d+)/.exec(output)?.[1]) / 1024 };
}

function report(what: string, values: number[], unit: string): void {
  const sorted = values.map(Math.round).sort((a, b) => a - b);
  console.log(`${what.padEnd(48)} ${sorted[sorted.length >> 1]} ${unit} (${sorted[0]} to ${sorted.at(-1)})`);
}

console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, load ${loadavg()[0]?.toFixed(1)}`,
);
console.log(`Median and range of ${RUNS} runs\n`);

const tests = Array.from({ length: RUNS }, inATest);
for (const [key, what] of [
  ['load', 'Importing freg-fhir/testing'],
  ['first', 'The first startSandbox() and look-up'],
  ['cold', 'Those two together'],
  ['second', 'A later startSandbox() and look-up'],
  ['reset', 'reset()'],
] as const) {
  report(
    what,
    tests.map((run) => run[key]),
    'ms',
  );
}

for (const flags of [[], ['--generate', '100000']]) {
  const runs = [];
  while (runs.length < RUNS) runs.push(await asACommand(...flags));
  const command = ['sandbox', ...flags].join(' ');
  report(
    `${command}, until ready`,
    runs.map(({ ms }) => ms),
    'ms',
  );
  report(
    `${command}, peak memory`,
    runs.map(({ megabytes }) => megabytes),
    'MB',
  );
}
