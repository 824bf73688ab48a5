/**
 * Sends each request in the docs that follows a comment such as `<!-- as clinic -->`, and holds the next JSON block
 * against the answer. The block may leave things out, and may show the first entry's resource in place of its Bundle.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { beforeEach, expect, it } from 'vitest';
import { answerOf, useSandbox } from './support/fhir.js';

const sandbox = useSandbox();
beforeEach(() => sandbox.reset());

const EXAMPLE = /<!-- as ([\w-]+) -->\s+```http\n(.*?)\n```.*?```json\n(.*?)\n```/gs;
const pages = ['README.md', ...readdirSync('docs').map((file) => `docs/${file}`)];
const examples = pages
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(EXAMPLE)].map(([, caller, request, shown], index) => ({
      name: `${page} (${index + 1})`,
      caller,
      request,
      shown: JSON.parse(shown),
    })),
  );

/** An object may leave out fields, and a list items. */
function containing(shown) {
  if (typeof shown !== 'object') return shown;
  if (!Array.isArray(shown))
    return expect.objectContaining(
      Object.fromEntries(Object.entries(shown).map(([key, value]) => [key, containing(value)])),
    );
  return expect.arrayContaining(shown.map(containing));
}

it.each(examples)('$name is answered as shown', async ({ caller, request, shown }) => {
  const [head, body] = request.split(/\n\n(.*)/s);
  const [firstLine, ...lines] = head.split('\n');
  const [method, path] = firstLine.split(' ');
  const headers = lines
    .filter((line) => !/^(authorization|dpop):/i.test(line))
    .map((line) => line.split(': '));
  const { body: answer } = await answerOf(sandbox.as(caller)(path, { method, headers, body }));
  const isWhole = answer.resourceType === shown.resourceType;
  expect(isWhole ? answer : (answer.entry?.[0].resource ?? answer)).toEqual(containing(shown));
});
