/** Superusers are people in the register, who get new numbers, come of age and die. */
import { DateTime } from 'luxon';
import { afterEach, describe, expect, it } from 'vitest';
import { cast } from '../../mocks/testing/index.js';
import { engines } from '../support/databases.js';
import {
  auditOf,
  entryOf,
  founder,
  localPatient,
  newNumber,
  NO_ACCESS,
  organization,
  pathOf,
  person,
  resident,
  user,
  useSfm,
} from './support.js';

const NOT_ELIGIBLE = '422 invalid person-not-eligible';
const LAST = '409 conflict last-superuser';
const named = (given: string, family: string, more = {}) => ({ given: [given], family, ...more });
const deactivating = (self) => entryOf({ ...self, active: false }, { method: 'PUT', url: pathOf(self) });

describe.each(engines)('on %s', (engine) => {
  const sandbox = useSfm(engine);
  afterEach(() => sandbox.register.setFault(undefined));

  /** A founder with a D-nummer, who has since got a fødselsnummer and signs in with that. */
  async function renumbered() {
    const before = await founder(sandbox, { user: { pid: resident(sandbox, { kind: 'dNummer' }) } });
    const pid = sandbox.register.replaceDNumber(before.number, newNumber());
    return { before, after: before.but({ user: { pid } }) };
  }

  describe('a superuser with a new number', () => {
    it('is recognised through the register, which is audited', async () => {
      const { before, after } = await renumbered();
      const answer = await after.get('Person');
      expect(answer.matches).toEqual([before.self]);
      expect((await auditOf(sandbox, answer))[0]).toMatchObject({
        publicReason: 'register-check',
        subject: after.number,
      });
      await after.add(localPatient('a'));
    });

    it('is told of an outage and not refused, until they move their Person to the new number', async () => {
      const { before, after } = await renumbered();
      sandbox.register.setFault('down');
      expect((await after.get('Person')).status).toBe(503);
      sandbox.register.setFault(undefined);

      const moved = { ...before.self, identifier: person(after.number).identifier };
      expect((await (await before.colleague()).put(moved)).refusal).toBe('422 invalid identifier-changed');
      expect((await after.put(moved)).status).toBe(200);
      sandbox.register.setFault('down');
      expect((await after.get('Person')).status).toBe(200);
    });

    it('is shut out by deactivation under either number', async () => {
      const { before, after } = await renumbered();
      const other = await before.colleague();
      await other.put({ ...before.self, active: false });
      expect((await after.get('Person')).refusal).toBe(NO_ACCESS);
      expect((await other.put(before.self)).status).toBe(200);
      await other.add(person(after.number, { active: false }));
      expect((await after.get('Person')).refusal).toBe(NO_ACCESS);
      // The Person under the D-nummer is active and alive, and still cannot sign in.
      expect((await other.put({ ...other.self, active: false })).refusal).toBe(LAST);
    });

    it('cannot lock the instance by way of their other number', async () => {
      const { before, after } = await renumbered();
      expect((await after.put({ ...before.self, active: false })).refusal).toBe(LAST);
      expect((await after.post(person(after.number, { active: false }))).refusal).toBe(LAST);
    });

    it('loses access when the register parts two numbers that it had joined', async () => {
      const admin = await founder(sandbox);
      const namesake = admin.but({ user: { pid: resident(sandbox) } });
      sandbox.register.merge(admin.number, namesake.number);
      expect((await namesake.get('Person')).status).toBe(200);
      sandbox.register.undoMerge(admin.number);
      expect((await namesake.get('Person')).refusal).toBe(NO_ACCESS);
    });

    it('gives an outsider no way to tell from an outage that an SFM-id is in use', async () => {
      const admin = await founder(sandbox);
      const outsiders = [
        user(sandbox),
        admin.but({ user: { pid: resident(sandbox) } }),
        await admin.colleague({ active: false }),
      ];
      sandbox.register.setFault('down');
      for (const { get } of outsiders) expect((await get('Person')).status).toBe(503);
    });
  });

  describe('only the living count', () => {
    it('so the last of them stays, and the dead are not activated', async () => {
      const admin = await founder(sandbox);
      const other = await admin.colleague();
      sandbox.register.die(other.number);
      const refused = await admin.put({ ...admin.self, active: false });
      expect(refused.refusal).toBe(LAST);
      expect((await admin.put({ ...other.self, active: false })).status).toBe(200);
      expect((await admin.put({ ...admin.self, active: false })).text).toBe(refused.text);
      expect((await admin.put(other.self)).refusal).toBe(NOT_ELIGIBLE);
    });

    it('and an outage stops what needs the register, but not the removal of a colleague', async () => {
      const admin = await founder(sandbox);
      const other = await admin.colleague();
      sandbox.register.setFault('down');
      expect((await admin.put({ ...admin.self, active: false })).status).toBe(503);
      expect((await admin.put({ ...other.self, active: false })).status).toBe(200);
      expect((await admin.put(other.self)).status).toBe(503);
      expect((await admin.get('Person?active=true')).numbers).toEqual([admin.number]);
    });

    it('also when the two living ones leave at once', async () => {
      const admin = await founder(sandbox);
      const pair = [admin, await admin.colleague()];
      sandbox.register.die((await admin.colleague()).number);
      sandbox.register.setFault({ kind: 'slow', ms: 200, times: 2 });
      const answers = await Promise.all(pair.map(({ put, self }) => put({ ...self, active: false })));
      expect(answers.map(({ refusal }) => refusal ?? 'left').sort()).toEqual([LAST, 'left']);
    });

    it('and a transaction is judged by how it leaves the instance', async () => {
      const admin = await founder(sandbox);
      const other = await admin.colleague();
      expect((await admin.transact(deactivating(admin.self), deactivating(other.self))).refusal).toBe(LAST);
      const pid = resident(sandbox);
      const handOver = await admin.transact(
        deactivating(admin.self),
        deactivating(other.self),
        entryOf(person(pid)),
      );
      expect(handOver.status).toBe(200);
      expect((await admin.but({ user: { pid } }).get('Person?active=true')).numbers).toEqual([pid]);
    });
  });
});

describe('the name and age of a superuser', () => {
  const sandbox = useSfm();
  const registered = { givenName: 'Åse Marie', middleName: 'Lund', familyName: 'Bjørnstad-Lie' };
  const bornAgo = (by) => DateTime.now().setZone('Europe/Oslo').minus(by).toISODate();

  it.each([
    [201, named('åse', 'Bjørnstad-Lie')],
    [201, named('Aase Marie', 'Bjornstad')],
    [201, named('Marie', 'Lund Lie')],
    [201, named('Åse', 'Lie'), named('Åse', 'Pikenavn', { use: 'maiden' })],
    [422, named('Kari', 'Lie')],
    [422, named('Åse', 'Hansen')],
    [422, named('Lie', 'Åse')],
    [422, named('Ås', 'Bjørn')],
    [422, named('-', '-')],
    [422, named('Åse Kari Anne', 'Lie Hansen')],
    [422, named('Åse', 'Lie'), named('Kari', 'Hansen')],
    [422, named('Kari', 'Hansen', { use: 'old' })],
  ])('gives %i for %j', async (status, ...name) => {
    const admin = await founder(sandbox);
    expect((await admin.post(person(resident(sandbox, registered), { name }))).status).toBe(status);
  });

  it('are refused in the same words as an unknown number, and only the operator learns why', async () => {
    const admin = await founder(sandbox);
    const renamed = resident(sandbox, { protection: 'strengtFortrolig' });
    sandbox.register.changeName(renamed, { familyName: 'Nyttnavn' });
    const texts = new Set();
    for (const [number, reason] of [
      [newNumber(), 'unknown-number'],
      [renamed, 'name-mismatch'],
      [resident(sandbox, { birthDate: bornAgo({ years: 6 }) }), 'person-minor'],
      [resident(sandbox, { birthDate: bornAgo({ years: 18, days: -2 }) }), 'person-minor'],
    ]) {
      const answer = await admin.post(person(number));
      expect((await auditOf(sandbox, answer)).at(-1)).toMatchObject({
        reason,
        publicReason: 'person-not-eligible',
      });
      texts.add(answer.text);
    }
    expect(texts.size).toBe(1);
    await admin.add(person(resident(sandbox, { birthDate: bornAgo({ years: 18 }) })));
    const child = user(sandbox, { user: { pid: cast.child.number } });
    expect((await child.post(organization())).refusal).toBe(NOT_ELIGIBLE);
  });

  it('are checked when the name changes, and not on other updates', async () => {
    const admin = await founder(sandbox);
    const { self, number } = await admin.colleague();
    const married = { ...self, name: [named('Kari', 'Giftesen')] };
    expect((await admin.put(married)).refusal).toBe(NOT_ELIGIBLE);
    sandbox.register.changeName(number, { familyName: 'Giftesen' });
    sandbox.register.callLog.clear();
    expect((await admin.put({ ...self, gender: 'female' })).status).toBe(200);
    expect(sandbox.register.calls).toEqual([]);
    expect((await admin.put(married)).status).toBe(200);
  });

  it("are not checked when a stored name that is not the register's keeps its words", async () => {
    const { put, self } = await founder(sandbox);
    const name = [named('TURID', 'Tokensen', { use: 'official', text: 'Turid Tokensen' })];
    expect((await put({ ...self, name })).status).toBe(200);
    const maiden = named('Turid', 'Pikenavn', { use: 'maiden' });
    expect((await put({ ...self, name: [...name, maiden] })).status).toBe(200);
    expect((await put({ ...self, name: [maiden] })).refusal).toBe(NOT_ELIGIBLE);
  });

  it('are recorded as the cause under the person whom they concern, and no other', async () => {
    const admin = await founder(sandbox);
    const numbers = [resident(sandbox), cast.dead.number, cast.child.number];
    const answer = await admin.transact(...numbers.map((number) => entryOf(person(number))));
    const refusals = (await auditOf(sandbox, answer)).filter(({ outcome }) => outcome === '4');
    expect(numbers.map((number) => refusals.find(({ subject }) => subject === number)?.reason)).toEqual([
      'person-not-eligible',
      'person-dead',
      'person-minor',
    ]);
  });

  it('cannot be tried out in a hand-over that is bound to fail', async () => {
    const admin = await founder(sandbox);
    sandbox.register.die((await admin.colleague()).number);
    const number = resident(sandbox);
    for (const [active, ...spoilers] of [[true, entryOf(person(cast.dead.number))], [false]]) {
      const guess = (family: string) =>
        admin.transact(
          deactivating(admin.self),
          entryOf(person(number, { active, name: [named('Kari', family)] })),
          ...spoilers,
        );
      const [right, wrong] = [await guess('Prøvesen'), await guess('Feil')];
      expect([right.refusal, right.text]).toEqual([LAST, wrong.text]);
    }
  });

  it('cannot be tried out in a transaction that is bound to fail', async () => {
    const admin = await founder(sandbox);
    const guesses = ['Prøvesen', 'Feil'].map((family) =>
      entryOf(person(resident(sandbox), { name: [named('Kari', family)] })),
    );
    for (const spoiler of [entryOf(person(cast.dead.number)), entryOf(person(admin.number))]) {
      const [right, wrong] = [
        await admin.transact(guesses[0], spoiler),
        await admin.transact(guesses[1], spoiler),
      ];
      expect([right.status >= 400, right.text]).toEqual([true, wrong.text]);
    }
  });
});
