/** What an organisation can find in its log, and what an event tells it. */
import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cast, startSandbox, syntheticNumber } from '../../mocks/testing/index.js';
import { OUTCOMES } from '../../src/audit/outcomes.js';
import { resident } from '../sfm/support.js';
import { detailsOf } from '../support/audit.js';
import { engines, freshDatabase } from '../support/databases.js';
import { client, useSandbox } from '../support/fhir.js';

const subjectsOf = ({ matches }) => matches.map(({ entity }) => entity[1].what.identifier.value);
const isWarned = ({ text }) => text.includes('numbers-not-followed');

describe.each(engines)('a change of number, on %s', (engine) => {
  async function start() {
    const sandbox = await startSandbox({ env: { DATABASE_URL: await freshDatabase(engine) } });
    onTestFinished(() => sandbox.stop());
    const as = (caller) => client(sandbox.as(caller));
    const events = (query) => as('privacy-officer').search('AuditEvent', { _sort: 'date', ...query });
    const lookUpsOf = (number: string, more = {}) =>
      events({ 'entity:identifier': number, 'agent:identifier': 'desk', ...more });
    const desk = as({ scopes: ['person.read'], clientId: 'desk' });
    return { sandbox, as, events, lookUpsOf, desk, former: resident(sandbox, { kind: 'dNummer' }) };
  }

  it('is followed from either number, also when no request had both', async () => {
    const { sandbox, lookUpsOf, desk, former } = await start();
    await desk.person(former);
    await desk.person(former);
    const current = sandbox.register.replaceDNumber(former);
    expect(subjectsOf(await lookUpsOf(current))).toEqual([former, former]);
    for (let round = 0; round < 3; round++) await desk.person(current);
    for (const number of [former, current]) {
      const found = await lookUpsOf(number);
      expect(subjectsOf(found)).toEqual([former, former, current, current, current]);
      expect([found.body.total, isWarned(found)]).toEqual([5, false]);
    }
  });

  it('is followed for a user', async () => {
    const { sandbox, as, events, former } = await start();
    await as({ scopes: ['person.read'], user: { pid: former } }).person(cast.child.number);
    const pid = sandbox.register.replaceDNumber(former);
    await as({ scopes: ['person.read'], user: { pid } }).person(cast.mother.number);
    expect(subjectsOf(await events({ 'agent:identifier': pid }))).toEqual([
      cast.child.number,
      cast.mother.number,
    ]);
  });

  it('is no longer followed once a merge is undone', async () => {
    const { sandbox, lookUpsOf, desk, former } = await start();
    const survivor = resident(sandbox);
    await desk.person(former);
    await desk.person(survivor);
    sandbox.register.merge(former, survivor);
    expect(subjectsOf(await lookUpsOf(survivor))).toEqual([former, survivor]);
    sandbox.register.undoMerge(former);
    expect(subjectsOf(await lookUpsOf(survivor))).toEqual([survivor]);
  });

  it('is not told for someone whom only another organisation has been given', async () => {
    const { sandbox, as, events, former } = await start();
    const current = sandbox.register.replaceDNumber(former);
    await as('other-clinic').person(former);
    // A refusal and a reading of the log leave records under the new number.
    expect((await as('privacy-officer').persons({ identifier: current })).status).toBe(403);
    await events({ 'entity:identifier': current });
    expect((await events({ 'entity:identifier': former })).body.total).toBe(0);
    expect(subjectsOf(await events({ 'entity:identifier': former }))).toEqual([former]);
  });

  it('gives a warning when the register is down, and pages as the first page did', async () => {
    const { sandbox, as, lookUpsOf, desk, former } = await start();
    await desk.person(former);
    const current = sandbox.register.replaceDNumber(former);
    await desk.person(current);
    await desk.person(current);
    const followed = await lookUpsOf(current, { _count: '2' });
    sandbox.register.setFault('down');
    const rest = await as('privacy-officer').get(followed.next);
    expect([subjectsOf(followed), subjectsOf(rest), isWarned(rest)]).toEqual([
      [former, current],
      [current],
      false,
    ]);

    const first = await lookUpsOf(current, { _count: '1' });
    const pages = [first, await as('privacy-officer').get(first.next)];
    expect(pages.map((page) => [subjectsOf(page), isWarned(page)])).toEqual([
      [[current], true],
      [[current], true],
    ]);
  });

  it('gives a warning for a list that is too long to follow', async () => {
    const { sandbox, lookUpsOf } = await start();
    const found = await lookUpsOf(Array.from({ length: 101 }, () => syntheticNumber()).join());
    expect([found.status, isWarned(found), sandbox.register.calls]).toEqual([200, true, []]);
  });
});

describe('an event', () => {
  const sandbox = useSandbox();
  const as = (caller) => client(sandbox.as(caller));

  /** The details of each event that the request left. */
  async function detailsAfter(request) {
    const id = (await request).headers.get('x-request-id');
    const { matches } = await as('privacy-officer').search('AuditEvent', '_count=20');
    return matches
      .filter(({ entity }) => entity.at(-1).what.identifier.value === id)
      .map(detailsOf)
      .reverse();
  }
  const kinds = async (request) => (await detailsAfter(request)).map((details) => details['data-given']);
  const lookUp = (caller, { number }, more = {}) => as(caller).persons({ identifier: number, ...more });

  it('says which kinds of data were given', async () => {
    expect(await kinds(lookUp('clinic', cast.ordinary))).toEqual(['basic']);
    expect(await kinds(lookUp('clinician-legal', cast.ordinary))).toEqual(['basic confidential']);
    expect(await kinds(lookUp('clinic', cast.fortrolig))).toEqual(['basic']);
    expect(await kinds(lookUp('clinician-protected', cast.fortrolig))).toEqual(['basic protected-address']);
    expect(await kinds(lookUp('clinician-protected', cast.fortrolig, { _elements: 'name' }))).toEqual([
      'basic',
    ]);
    expect(await kinds(lookUp('clinician-protected', cast.strengtFortrolig))).toEqual(['basic']);
    expect(new Set(await kinds(as('clinician-legal').relatives(cast.child.number)))).toEqual(
      new Set(['relations']),
    );
    expect(await kinds(lookUp('clinic', cast.child, { _summary: 'count' }))).toEqual([undefined]);
    expect(await kinds(lookUp('privacy-officer', cast.child))).toEqual([undefined]);
  });

  it('reads the same for a client address, given or withheld, as for an open one', async () => {
    for (const caller of ['clinic', 'clinician-protected']) {
      for (const more of [{}, { _elements: 'address' }]) {
        expect(await detailsAfter(lookUp(caller, cast.clientAddress, more))).toEqual(
          await detailsAfter(lookUp(caller, cast.ordinary, more)),
        );
      }
    }
  });

  it('explains its outcome, as the docs do', async () => {
    const meaning = async (request) => (await detailsAfter(request))[0]['outcome-meaning'];
    expect(await meaning(lookUp('clinic', { number: syntheticNumber() }))).toBe(OUTCOMES['unknown-number']);
    expect(await meaning(lookUp('privacy-officer', cast.child))).toContain('scope');
    const docs = readFileSync('docs/audit.md', 'utf8').replace(/ +/g, ' ');
    for (const [reason, text] of Object.entries(OUTCOMES))
      expect(docs).toContain(`| \`${reason}\` | ${text} |`);
  });
});
