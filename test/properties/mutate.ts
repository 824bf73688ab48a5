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

function runTest(copy: string, test: string, files = new Map<string, string>(), only = '') {
  const originals = [...files.keys()].map((file) => [file, readFileSync(join(copy, file), 'utf8')]);
  for (const [file, text] of files) writeFileSync(join(copy, file), text);
  const env = { REFERENCE_DIR: join(PROJECT, '../shared/reference'), ...process.env, NO_COLOR: '1' };
  // A file that both suites have runs in full in the slow one. Any other is left out of the suite that is not its own.
  const project = test.includes('non-interference') ? ['--project=slow'] : [];
  const vitest = [
    'node_modules/vitest/vitest.mjs',
    'run',
    ...project,
    test,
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
  for (const test of new Set(trials.map(({ test }) => test))) {
    const unbroken = runTest(copy, test);
    if (!unbroken.passed) throw new Error(`${unbroken.output}\n${test} fails without any break.`);
    console.log(`passed  ${test}, on the unbroken copy`);
  }

  return trials.filter(({ name, test, only, sign, files }) => {
    const { passed, output } = runTest(copy, test, files, only);
    // A break that merely crashes the service has not been caught doing harm.
    const caught = passed ? undefined : sign.exec(output)?.[0];
    if (caught) console.log(`caught  ${name} (${caught.replace('AssertionError: ', '')})`);
    else console.log(passed ? `MISSED  ${name}` : `${output}\nFAILED  ${name}, but not in the expected way`);
    return caught !== undefined;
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
