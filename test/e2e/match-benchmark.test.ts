/** The benchmark of `$match` calls the service's inner functions, so a change to those can break it unseen. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

it('the benchmark of $match finds everyone who is typed correctly, through both gateways', async () => {
  const small = ['--per-date=1', '--tries=5', '--strangers=6'];
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--import=tsx',
    'bench/match.ts',
    ...small,
  ]);
  expect(stdout).toContain('| No mistake: first, of 5 | 100.0% | 100.0% |');
});
