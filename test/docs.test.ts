/** The docs, held against the code. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { reasonFiles } from '../scripts/reasons.js';
import { createMonitor } from '../src/app/monitor.js';
import { readSettings } from '../src/app/settings/settings.js';
import { answerOf, useSandbox } from './support/fhir.js';

const sandbox = useSandbox();
const read = (path: string) => readFileSync(path, 'utf8');
const get = async (path: string) => (await answerOf(fetch(sandbox.url + path))).body;
const quoted = (text: string) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
const rowsOf = (text: string) =>
  text
    .split('\n')
    .filter((line) => line.startsWith('| `'))
    .map((line) => line.split(/(?<!\\)\|/).slice(1, -1));
const firstColumn = (text: string) => rowsOf(text).flatMap(([cell]) => quoted(cell));
const section = (text: string, heading: string) =>
  text.split(/^## /m).find((part) => part.startsWith(`${heading}\n`));
const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

it('list exactly the settings that the service reads', () => {
  const asked = new Set();
  for (const REGISTRY of ['freg', 'persontjenesten']) {
    const env = new Proxy({ REGISTRY }, { get: (values, name) => (asked.add(name), values[name]) });
    expect(() => readSettings(env)).toThrow('is missing');
  }
  expect(firstColumn(read('docs/settings.md')).sort()).toEqual([...asked].sort());
});

it('give the defaults that the service has', () => {
  const defaults = rowsOf(read('docs/settings.md')).flatMap(([names, , values]) => {
    const [keys, usual] = [quoted(names), quoted(values)];
    if (values.includes('required') || usual.length === 0) return [];
    return keys.length === 1 ? [[keys[0], usual.join()]] : keys.map((key, i) => [key, usual[i]]);
  });
  expect(defaults.length).toBeGreaterThan(15);
  const without = Object.fromEntries(defaults.map(([name]) => [name, undefined]));
  const settingsWith = (more) => readSettings({ ...sandbox.env, ...more });
  expect(settingsWith(Object.fromEntries(defaults))).toEqual(settingsWith(without));
});

it('list exactly the routes that the service has', async () => {
  const general = (path: string) =>
    path
      .replace(/^\/(r5|stu3|dstu2)\//, '/{edition}/')
      .replace(/(?<=^\/(sfm|\{edition\})\/fhir\/)[A-Z]\w+/, '{type}');
  const routes = Object.entries((await get('/openapi.json')).paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${general(path)}`),
  );
  expect(firstColumn(section(read('docs/api.md'), 'Routes')).sort()).toEqual([...new Set(routes)].sort());
});

it.each([
  ['Person', read('docs/search.md')],
  ['RelatedPerson', section(read('docs/related-person.md'), 'Search parameters')],
  ['AuditEvent', section(read('docs/api.md'), 'AuditEvent')],
])('list every search parameter of %s', async (type, text) => {
  const { searchParam } = (await get('/fhir/metadata')).rest[0].resource.find(
    (resource) => resource.type === type,
  );
  const documented = firstColumn(text).map((name) => name.split(':')[0]);
  expect(documented).toEqual(expect.arrayContaining(searchParam.map(({ name }) => name)));
});

it('list exactly the metrics that the service has', () => {
  const metrics = createMonitor('silent')
    .metrics.getMetricsAsArray()
    .map(({ name }) => name);
  expect(firstColumn(section(read('docs/monitoring.md'), 'Metrics')).sort()).toEqual(metrics.sort());
});

it('list exactly the reasons of the catalogue, as the CodeSystem does', async () => {
  for (const [path, text] of await reasonFiles()) expect(read(path), 'npm run generate:reasons').toBe(text);
});

it('link only to files that exist, and from the README to every page', () => {
  const linksIn = (page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => join(dirname(page), target));
  expect(pages.flatMap(linksIn).filter((path) => !existsSync(path))).toEqual([]);
  expect(linksIn('README.md')).toEqual(expect.arrayContaining(pages.slice(1)));
});
