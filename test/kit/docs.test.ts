import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { PROOF_FLAWS, TOKEN_FLAWS } from '../../mocks/helseid/credentials.js';
import { callers, cast, startSandbox } from '../../mocks/testing/index.js';

const page = ['control-api', 'mock-helseid', 'cast']
  .map((name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8'))
  .join('\n');
const sandbox = await startSandbox();
afterAll(() => sandbox.stop());

/** The body rows of the first table under a heading, without code marks. */
function tableUnder(heading: string): string[][] {
  const [table] = /(^\|.*\n)+/m.exec(page.slice(page.indexOf(`# ${heading}\n`)));
  const rows = table.trim().split('\n').slice(2);
  return rows.map((row) =>
    row
      .replaceAll('`', '')
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

it('lists the cast as it is', () => {
  expect(tableUnder('The cast')).toEqual(
    Object.entries(cast).map(([name, { number, shows }]) => [name, number, shows]),
  );
});

it('lists the callers as they are', () => {
  expect(tableUnder('Callers')).toEqual(
    Object.entries(callers).map(([name, { scopes, description }]) => [name, scopes.join(', '), description]),
  );
});

it('names every control path and every flaw', async () => {
  const { paths } = await (await fetch(`${sandbox.url}/sandbox/openapi.json`)).json();
  const names = [
    ...Object.keys(paths).map((path) => path.replace('/sandbox', '')),
    ...TOKEN_FLAWS,
    ...PROOF_FLAWS,
  ];
  expect(names.filter((name) => !page.includes(`${name}\``))).toEqual([]);
});
