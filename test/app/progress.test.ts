import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { withProgress } from '../../src/app/commands/progress.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function output(terminal = {}) {
  const written: string[] = [];
  return { ...terminal, written, write: (text: string) => written.push(text) };
}

it('rewrites one line on a terminal, within its width, and clears it when the work fails', async () => {
  const terminal = output({ isTTY: true, columns: 41 });
  const work = withProgress(async (report) => {
    report('Copying', 1500, 6000);
    await vi.advanceTimersByTimeAsync(200);
    report('x'.repeat(100));
    await vi.advanceTimersByTimeAsync(200);
    throw new Error('stopped');
  }, terminal);
  await expect(work).rejects.toThrow('stopped');
  expect(terminal.written.join('').split('\r\x1b[K')).toEqual([
    '',
    'Copying: 1,500 of 6,000 (25%), 0 s',
    'x'.repeat(40),
    '',
  ]);
});

it('gives a log a plain line every five seconds, and nothing after the end', async () => {
  const log = output();
  const result = await withProgress(async (report) => {
    for (let done = 1; done <= 100; done++) report('Reading', done);
    await vi.advanceTimersByTimeAsync(11_000);
    return 'result';
  }, log);
  await vi.advanceTimersByTimeAsync(20_000);
  expect(result).toBe('result');
  expect(log.written).toEqual(['Reading: 100, 5 s\n', 'Reading: 100, 10 s\n']);
});

it('prints nothing for a short run', async () => {
  const log = output();
  await withProgress((report) => Promise.resolve(report('Reading', 1, 2)), log);
  expect(log.written).toEqual([]);
});
