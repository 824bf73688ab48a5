/**
 * Shows that the tests of our promises can fail: runs them on a copy of the project with one break at a time.
 * Words on the command line choose the breaks whose names hold them.
 */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BREAKS, patched, type Break } from './breaks.js';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
const COPIED = ['src', 'mocks', 'test', 'profiles', 'package.json', 'tsconfig.json', 'vitest.config.ts'];
const NON_INTERFERENCE = 'test/properties/non-interference.test.ts';
const LEAK = /AssertionError: LEAK through \w+/;

/** Vitest's arguments for each way to run a test. The sample takes a fifth of the time, so it is tried first. */
function waysToRun(test: string) {
  return test === NON_INTERFERENCE ? [`--project=quick ${test}`, `--project=slow ${test}`] : [test];
}

function runTest(copy: string, way: string, files = new Map<string, string>(), only = '') {
  const originals = [...files.keys()].map((file) => [file, readFileSync(join(copy, file), 'utf8')]);
  for (const [file, text] of files) writeFileSync(join(copy, file), text);
  const env = { REFERENCE_DIR: join(PROJECT, '../shared/reference'), ...process.env, NO_COLOR: '1' };
  const vitest = [
    'node_modules/vitest/vitest.mjs',
    'run',
    ...way.split(' '),
    '--bail=1',
    ...(only ? ['-t', only] : []),
  ];
  const run = spawnSync(process.execPath, vitest, { cwd: copy, env, encoding: 'utf8', maxBuffer: 1 << 28 });
  for (const [file, text] of originals) writeFileSync(join(copy, file), text);
  if (run.signal) throw new Error(`The test was stopped by ${run.signal}.`);
  return { passed: run.status === 0, output: run.stdout + run.stderr };
}

function tryBreaks(copy: string, breaks: Break[]) {
  const trials = breaks.map((each) => ({
    test: NON_INTERFERENCE,
    sign: LEAK,
    ...each,
    files: patched(copy, each),
  }));

  /** A failure says nothing about a break unless the same run passes without it. */
  const sound = new Set<string>();
  function checkUnbroken(way: string) {
    if (sound.has(way)) return;
    const unbroken = runTest(copy, way);
    if (!unbroken.passed) throw new Error(`${unbroken.output}\n${way} fails without any break.`);
    console.log(`passed  ${way}, on the unbroken copy`);
    sound.add(way);
  }

  return trials.filter(({ name, test, only, sign, files }) => {
    let verdict = '';
    for (const way of waysToRun(test)) {
      checkUnbroken(way);
      const { passed, output } = runTest(copy, way, files, only);
      // A break that merely crashes the service has not been caught doing harm.
      const caught = passed ? undefined : sign.exec(output)?.[0];
      if (caught) {
        console.log(`caught  ${name} (${caught.replace('AssertionError: ', '')})`);
        return true;
      }
      verdict = passed ? `MISSED  ${name}` : `${output}\nFAILED  ${name}, but not in the expected way`;
    }
    console.log(verdict);
    return false;
  }).length;
}

const words = process.argv.slice(2).join(' ').toLowerCase();
const chosen = BREAKS.filter(({ name }) => name.toLowerCase().includes(words));
if (chosen.length === 0) throw new Error(`No break has "${words}" in its name.`);

const copy = mkdtempSync(join(tmpdir(), 'freg-fhir-mutations-'));
try {
  for (const path of COPIED)
    cpSync(join(PROJECT, path), join(copy, path), { recursive: true, dereference: true });
  symlinkSync(join(PROJECT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const caught = tryBreaks(copy, chosen);
  console.log(`\n${caught} of ${chosen.length} breaks were caught.`);
  if (caught < chosen.length) process.exitCode = 1;
} finally {
  rmSync(copy, { recursive: true, force: true });
}
