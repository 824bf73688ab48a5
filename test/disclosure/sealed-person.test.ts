import { resolve } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { applyPolicy } from '../../src/disclosure/policy.js';
import { checkParties, SealedPerson } from '../../src/disclosure/seal.js';
import { Viewer } from '../../src/disclosure/viewer.js';
import { readPersonRecord } from '../../src/person/person-record.js';
import { population } from '../properties/populations.js';

const { document, number } = cast.fortrolig;

it('shows nothing but its numbers to code that prints, copies or serialises it', () => {
  const sealed = new SealedPerson(document);
  expect({ ...sealed }).toEqual({ number, numbers: [number], unknownCodes: [] });
  expect(inspect(sealed, { depth: null, showHidden: true })).not.toContain('Skjulesvingen');
  expect(() => JSON.stringify({ sealed })).toThrow('cannot be serialised');
});

it('goes by the number in use when a withdrawn one is marked as current too', () => {
  const withdrawn = { erGjeldende: true, status: 'opphoert', foedselsEllerDNummer: cast.dNumber.number };
  const inUse = { erGjeldende: true, status: 'iBruk', foedselsEllerDNummer: number };
  expect(new SealedPerson({ identifikasjonsnummer: [withdrawn, inUse] }).number).toBe(number);
});

it.each(
  [null, 'fortrolig', {}, [null], ['ugradert'], [{ graderingsnivaa: 'UGRADERT' }]].map((part) => [part]),
)('takes the unreadable protection %j for the strictest', (adressebeskyttelse) => {
  const everyRight = {
    legalBasis: true,
    protectedAddress: true,
    access: { confidentialParts: true, protectedAddresses: true },
  };
  const { person } = new SealedPerson({ ...document, adressebeskyttelse }).discloseTo(
    everyRight,
    'all',
    new Map(),
  );
  expect([person.level, person.addresses]).toEqual(['strengtFortrolig', []]);
});

const access = { confidentialParts: true, protectedAddresses: true };
const viewer = new Viewer(
  { scopes: new Set(['person.legal-basis', 'person.protected-address']), user: { securityLevel: '4' } },
  access,
);
const members = fc.sample(population, { seed: 1, numRuns: 10 });

/** Calls `visit` on every object and list in a value. */
function eachObject(value: unknown, visit: (object: object) => void) {
  if (typeof value !== 'object' || value === null) return;
  for (const child of Object.values(value)) eachObject(child, visit);
  visit(value);
}

it('gives copies, so that changing one disclosure does not change the next', async () => {
  for (const documents of members) {
    const sealed = documents.map((each) => new SealedPerson(each));
    const parties = async () => new Map(sealed.map((each) => [each.number, each]));
    const first = sealed.map(await checkParties(sealed, viewer, 'all', parties));
    const before = structuredClone(first);
    eachObject(first, (object) => Object.keys(object).forEach((key) => delete object[key]));
    expect(sealed.map(await checkParties(sealed, viewer, 'all', parties))).toEqual(before);
  }
});

it('hides a field that is added to the record, at any depth, until the allow-list names it', () => {
  const party = (number: string) => ({ number, numbers: [number], level: 'ugradert' });
  for (const document of members.flat()) {
    const { record } = readPersonRecord(document);
    const discloseIt = () => applyPolicy(record, new SealedPerson(document), viewer, 'all', party).person;
    const before = discloseIt();
    eachObject(record, (object) => Array.isArray(object) || Object.assign(object, { addedLater: 'a place' }));
    expect(before.parts.identifikasjonsnummer).not.toEqual([]);
    expect(discloseIt()).toEqual(before);
  }
});

it("gives the service's own code no way to the parties, and takes no made-up viewer", () => {
  const probe = `import { preview, type Sealed } from './seal.js';
    declare const sealed: Sealed;
    sealed.partiesToCheck;
    sealed.discloseTo;
    preview(sealed, { legalBasis: true, protectedAddress: true, access: ${JSON.stringify(access)} });`;
  const path = resolve('src/disclosure/probe.ts');
  const options = { module: ts.ModuleKind.NodeNext, types: [], strict: true, skipLibCheck: true };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (file) => (file === path ? probe : readFile(file));
  const program = ts.createProgram([path], options, host);
  const faults = program.getSemanticDiagnostics(program.getSourceFile(path));
  expect(faults.map(({ file, start }) => file.getLineAndCharacterOfPosition(start).line)).toEqual([2, 3, 4]);
});
