/** What every answer must be, whatever was sent. */
import { SaxesParser } from 'saxes';
import { expect } from 'vitest';
import { hasProfiles, profileFaults, r4Faults } from '../support/conformance.js';

const withProfiles = hasProfiles();

/** Throws if the text is not well formed. */
function rootOfXml(text: string) {
  let root: string | undefined;
  const parser = new SaxesParser();
  parser.on('opentag', ({ name }) => void (root ??= name));
  parser.write(text).close();
  return root;
}

export function expectValidFhir({ status, headers, text, body }) {
  expect(status, text).not.toBe(500);
  expect(headers.get('content-type')).toMatch(/^application\/fhir\+(json|xml); charset=utf-8$/);
  const type = body ? body.resourceType : rootOfXml(text);
  expect(type === 'OperationOutcome', text).toBe(status >= 400);
  if (!body) return;

  expect(r4Faults(body)).toEqual([]);
  if (!withProfiles) return;
  const resources = body.entry?.map(({ resource }) => resource) ?? [body];
  const persons = resources.filter(({ resourceType }) => /Person$|^Patient$/.test(resourceType));
  expect(persons.flatMap((person) => profileFaults(person))).toEqual([]);
}
