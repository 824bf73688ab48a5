/**
 * Runs the examples of each page in order, against one sandbox. An example is a request that follows a comment such as
 * `<!-- as clinic -->`, or a script that follows `<!-- in a shell -->`. The next JSON block is held against the answer.
 * It may leave things out, and may show the first entry's resource in place of its Bundle. `{id}` and `{resume link}`
 * stand for the latest ones that the service has given.
 */
import { execFile, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeEach, expect, it } from 'vitest';
import { answerOf, useSandbox } from './support/fhir.js';
import { available } from './support/needs.js';

const sandbox = useSandbox();
beforeEach(() => sandbox.reset());

const hasCurl = available(spawnSync('curl', ['--version']).status === 0, 'curl');

const examplesIn = (page: string) =>
  readFileSync(page, 'utf8')
    .split(/(?=<!-- (?:as [\w-]+|in a shell) -->)/)
    .slice(1)
    .map((text) => ({
      caller: /^<!-- as ([\w-]+)/.exec(text)?.[1],
      request: /```(?:http|sh)\n(.*?)\n```/s.exec(text)[1],
      shown: /```json\n(.*?)\n```/s.exec(text.split(/^## /m)[0])?.[1],
    }));

const pages = ['README.md', ...readdirSync('docs').map((file) => `docs/${file}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, examples: examplesIn(page) }))
  .filter(({ examples }) => examples.length > 0);

/** An object may leave out fields, and a list items. */
function containing(shown) {
  if (typeof shown !== 'object') return shown;
  if (!Array.isArray(shown))
    return expect.objectContaining(
      Object.fromEntries(Object.entries(shown).map(([key, value]) => [key, containing(value)])),
    );
  return expect.arrayContaining(shown.map(containing));
}

async function send(caller: string, request: string) {
  const [head, body] = request.split(/\n\n(.*)/s);
  const [firstLine, ...lines] = head.split('\n');
  const [method, path] = firstLine.split(' ');
  const headers = lines
    .filter((line) => !/^(authorization|dpop):/i.test(line))
    .map((line) => line.split(': '));
  return (await answerOf(sandbox.as(caller)(path, { method, headers, body }))).text;
}

async function runInShell(script: string) {
  const here = script.replaceAll('http://127.0.0.1:8080', sandbox.url);
  return (await promisify(execFile)('sh', ['-ec', here], { env: { PATH: process.env.PATH } })).stdout;
}

it.for(pages)('$page is answered as shown', async ({ examples }, { skip }) => {
  skip(!hasCurl && examples.some(({ caller }) => !caller));
  const latest = {};
  const filled = (text: string) => text.replace(/\{(id|resume link)\}/g, (_, name) => latest[name]);

  for (const { caller, request, shown } of examples) {
    const text = await (caller ? send(caller, filled(request)) : runInShell(request));
    // A script that shows no answer only has to succeed.
    if (!caller && !shown) continue;
    const answer = JSON.parse(text);
    latest['id'] = answer.id ?? latest['id'];
    latest['resume link'] = answer.link?.find(({ relation }) => relation === 'resume')?.url;
    const expected = JSON.parse(filled(shown));
    const isWhole = answer.resourceType === expected.resourceType;
    expect(isWhole ? answer : (answer.entry?.[0].resource ?? answer), request).toEqual(containing(expected));
  }
});
