/**
 * Every recorded person in every edition and format. Each is fetched once, as R4, and then goes through the step that
 * writes an answer, since fetching them anew for each edition would take minutes.
 */
import { beforeAll, describe, expect, it } from 'vitest';
import { startSandbox } from '../../mocks/testing/index.js';
import { OTHER_EDITIONS } from '../../src/api/common/editions.js';
import { R4 } from '../../src/fhir/editions/edition.js';
import { serialise } from '../../src/fhir/rest/serialise.js';
import { chunks } from '../../src/platform/concurrency.js';
import { client, labelsOf } from '../support/fhir.js';
import { hasReference } from '../support/needs.js';
import { fromTurtle, withTwinsMerged } from '../support/turtle.js';
import { hasXmllint, schemaFaults } from '../support/xml-schema.js';
import { recordedNumber, recordedPersons, standInsFor } from './recordings.js';

const PATIENCE = { timeout: 1_500_000 };
const bundles = [];
const entries = () => bundles.flatMap(({ entry }) => entry);
const resources = (type: string) =>
  entries()
    .map(({ resource }) => resource)
    .filter(({ resourceType }) => resourceType === type);
const written = async (resource, format, edition) =>
  (await serialise({ resource }, { format, pretty: false }, { edition, bases: [] })).bytes;

/** Where a tree has values, by names and extension URLs, with any unusual characters that they have. */
function shapesIn(node, path = '', shapes = new Set<string>()) {
  if (typeof node !== 'object' || node === null)
    return shapes.add(path + (/[^\w\s:/.,+ÆØÅæøå-]/.exec(node) ?? ''));
  for (const key in node)
    shapesIn(node[key], Array.isArray(node) ? path : `${path}${node.url ?? ''}.${key}`, shapes);
  return shapes;
}

describe.runIf(hasReference())('the recorded persons, as Person and as Patient with contacts,', () => {
  beforeAll(async () => {
    const documents = recordedPersons();
    const sandbox = await startSandbox({ persons: [...documents, ...standInsFor(documents)] });
    try {
      const { search } = client(sandbox.as('clinician-full'));
      for (const some of chunks(documents.map(recordedNumber), 500)) {
        const all = { identifier: some.join(), active: 'true,false', 'include-history': 'true' };
        bundles.push((await search('Person', all)).body);
        bundles.push((await search('Patient', { ...all, 'include-contacts': 'true' })).body);
      }
    } finally {
      await sandbox.stop();
    }
    expect([resources('Person').length, resources('Patient').length]).toEqual([8937, 8937]);
    expect(resources('Patient').some(({ contact }) => contact)).toBe(true);
  }, PATIENCE.timeout);

  it.runIf(hasXmllint()).for([R4, ...OTHER_EDITIONS])(
    "fit HL7's schema for $name",
    PATIENCE,
    async (edition) => {
      const documents = [];
      for (const bundle of bundles) documents.push(await written(bundle, 'xml', edition));
      expect(schemaFaults(documents, edition.name.toLowerCase()).slice(0, 10)).toEqual([]);
    },
  );

  it.for(OTHER_EDITIONS)('keep their labels and modifiers in $name', PATIENCE, (edition) => {
    const marksOf = (resource) => [labelsOf(resource), resource.modifierExtension?.map(({ url }) => url)];
    const marked = [...resources('Person'), ...resources('Patient')].filter(
      (resource) => String(labelsOf(resource)) !== 'ugradert' || resource.modifierExtension,
    );
    expect(marked.length).toBeGreaterThanOrEqual(2 * 32);
    expect(marked.map(edition.fromR4).map(marksOf)).toEqual(marked.map(marksOf));
  });

  // Parsing them all takes minutes, so only those with something that no earlier one had are taken, unless TURTLE=all.
  it('hold the same in Turtle as in JSON', PATIENCE, async () => {
    const seen = new Set<string>();
    const taken = entries().filter(
      (entry) =>
        seen.size < shapesIn(entry, entry.resource.resourceType, seen).size || process.env.TURTLE === 'all',
    );
    expect(taken.length).toBeGreaterThan(20);
    for (const entry of chunks(taken, 50)) {
      const bundle = { ...bundles[0], entry };
      expect(fromTurtle(String(await written(bundle, 'turtle', R4)))).toEqual(withTwinsMerged(bundle));
    }
  });
});
