/** What the follower takes for granted about a gateway's feed, on both mock registers. */
import { bulkhead } from 'cockatiel';
import { afterAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { json } from '../../mocks/common/http.js';
import { problem } from '../../mocks/persontjenesten/problems.js';
import { buildPerson, cast, numberOf, type Register } from '../../mocks/testing/index.js';
import type { Feed, FeedPage } from '../../src/gateways/feed.js';
import { guarded } from '../../src/gateways/guarded.js';
import { opened, problemOf, startRegisterYard, type Registers } from '../support/persontjenesten.js';

const { ordinary, dNumber, husband } = cast;
const yard = await startRegisterYard();
afterAll(() => yard.stop());

let registers: Registers;
let register: Register;
beforeEach(async () => {
  registers = await yard.open();
  register = registers.register;
});

describe.each(['freg', 'persontjenesten'] as const)('the feed of %s', (name) => {
  let feed: Feed;
  let start: number;
  beforeEach(async () => {
    feed = registers[name]().feed!;
    start = await feed.latest();
  });

  const page = async (cursor = start) => (await feed.after(cursor)) as FeedPage;
  const told = async () => (await page()).events.map(({ number, hint }) => [number, hint]);
  const nothingNew = (cursor: number) => ({ events: [], unreadable: 0, cursor });

  it('gives only a sequence number, a person and a hint', async () => {
    register.move(ordinary.number);
    expect(await page()).toEqual({
      events: [{ sequence: start + 1, number: ordinary.number, hint: 'routine' }],
      unreadable: 0,
      cursor: start + 1,
    });
    expect(await feed.latest()).toBe(start + 1);
  });

  it('has an event for each way that a person can change', async () => {
    const newcomer = buildPerson();
    register.protect(ordinary.number);
    register.changeName(ordinary.number, { familyName: 'Nyberg' });
    register.die(ordinary.number);
    register.replaceDNumber(dNumber.number);
    register.add(newcomer);
    register.merge(numberOf(newcomer), husband.number);
    register.undoMerge(numberOf(newcomer));
    register.replace(newcomer);
    register.remove(husband.number);
    expect(await told()).toEqual([
      [ordinary.number, 'protection'],
      [ordinary.number, 'routine'],
      [ordinary.number, 'death'],
      [dNumber.number, 'identity'],
      [numberOf(newcomer), 'routine'],
      [numberOf(newcomer), 'identity'],
      [husband.number, 'identity'],
      [husband.number, 'identity'],
      [numberOf(newcomer), 'identity'],
      [numberOf(newcomer), 'unknown'],
      [husband.number, 'identity'],
    ]);
  });

  it.each([
    ['generic', 'unknown'],
    ['unheard-of', 'unknown'],
    ['misleading', 'routine'],
  ] as const)('passes on an event whose type is %s', async (types, hint) => {
    register.feed.set({ types });
    register.protect(ordinary.number);
    expect(await told()).toEqual([[ordinary.number, hint]]);
  });

  it.each([false, true])('gives each event once, a thousand at a time (gaps: %s)', async (gaps) => {
    register.feed.set({ gaps });
    register.feed.emit({ count: 1500 });
    register.feed.emit({ count: 600 });
    const first = await page();
    const second = await page(first.cursor);
    const third = await page(second.cursor);
    expect([first, second, third].map(({ events }) => events.length)).toEqual([1000, 1000, 100]);
    const sequences = [first, second, third].flatMap(({ events }) => events.map(({ sequence }) => sequence));
    expect(new Set(sequences).size).toBe(2100);
    expect(await page(third.cursor)).toEqual(nothingNew(await feed.latest()));
  });

  it('reaches the end of a hundred million events', async () => {
    register.feed.emit({ count: 100_000_000 });
    expect((await page(start + 99_999_998)).events).toHaveLength(2);
  });

  it('gives repeats, and moves on', async () => {
    register.feed.set({ repeats: true });
    register.move(ordinary.number);
    const { events, cursor } = await page();
    expect(events.map(({ sequence }) => sequence - start)).toEqual([0, 1, 2]);
    expect(cursor).toBe(start + 2);
  });

  it('counts and skips items that it cannot read', async () => {
    register.feed.set({ unreadableItems: true });
    for (const houseNumber of [1, 2, 3]) register.move(ordinary.number, { houseNumber });
    register.feed.emit({ flaw: 'no-person' });
    expect(await page()).toMatchObject({ events: { length: 3 }, unreadable: 4, cursor: start + 7 });
  });

  it('does not take a page without sequence numbers for the end', async () => {
    register.feed.emit({ flaw: 'no-sequence' });
    expect((await problemOf(page())).reason).toBe('register-nonsense');
  });

  it.each(['empty', 'not-found', 'refused'] as const)(
    'takes "%s" at the end for nothing new',
    async (beyondEnd) => {
      register.feed.set({ beyondEnd });
      expect(await page()).toEqual(nothingNew(start));
      register.feed.rewind();
      expect(await page()).toEqual(nothingNew(start));
      expect(await feed.latest()).toBe(1);
    },
  );

  it('leaves the cursor where it is when the pages are behind the latest number', async () => {
    register.feed.set({ delivery: 'announced' });
    register.move(ordinary.number);
    expect(await feed.latest()).toBe(start + 1);
    expect(await page()).toEqual(nothingNew(start));
    register.feed.set({ beyondEnd: 'not-found' });
    expect((await problemOf(page())).reason).toBe('register-unavailable');
    register.feed.set({ delivery: 'prompt' });
    expect(await told()).toEqual([[ordinary.number, 'routine']]);
  });

  it('says when the cursor is too old', async () => {
    register.move(ordinary.number);
    register.feed.expire();
    expect(await feed.after(start)).toBe('too-old');
    expect((await page(start + 1)).events).toHaveLength(1);
  });

  it.each([
    ['down', 'register-unavailable'],
    ['html', 'register-nonsense'],
    ['broken-json', 'register-nonsense'],
    [{ kind: 'status', status: 400 }, 'register-refusal'],
    [{ kind: 'status', status: 404 }, 'register-refusal'],
    [{ kind: 'status', status: 406 }, 'register-refusal'],
  ] as const)('takes the fault %j for neither the end nor an old cursor', async (fault, reason) => {
    register.move(ordinary.number);
    register.setFault(fault);
    expect((await problemOf(page())).reason).toBe(reason);
  });

  it('does not take a refusal of every page for an old cursor', async () => {
    register.move(ordinary.number);
    vi.spyOn(register.feed, 'page').mockReturnValue('too-old');
    expect((await problemOf(page())).reason).toBe('register-nonsense');
  });

  it('can be ahead of the look-ups', async () => {
    const gateway = registers[name]();
    const levels = async () =>
      [await gateway.read(ordinary.number, []), ...(await gateway.readMany([ordinary.number], []))].map(
        (person) => opened(person).level,
      );
    register.feed.set({ lagMs: 600_000 });
    register.protect(ordinary.number);
    const newNumber = register.replaceDNumber(dNumber.number);
    expect(await levels()).toEqual(['ugradert', 'ugradert']);
    expect(await gateway.read(newNumber, [])).toBeUndefined();
    register.feed.set({ lagMs: 0 });
    register.feed.set({ lagMs: 600_000 });
    expect(await levels()).toEqual(['fortrolig', 'fortrolig']);
  });

  it('is guarded like the other calls, and its outage leaves look-ups alone', async () => {
    const onCall = vi.fn();
    const gateway = guarded(registers[name](), { cap: bulkhead(1), breakerPauseMs: 60_000, onCall });
    register.feed.set({ down: true });
    for (let failures = 0; failures < 6; failures++) await problemOf(gateway.feed!.after(start));
    expect(onCall).toHaveBeenLastCalledWith('feed', 'register-unavailable', expect.any(Number));
    expect(await gateway.read(ordinary.number, [])).toBeDefined();
  });
});

it('gives each register and access level a name of its own', () => {
  const gateways = [
    registers.freg(),
    registers.freg({ url: registers.env.FREG_URL!.replace('med-hjemmel', 'other') }),
    registers.persontjenesten(),
    registers.persontjenesten({ access: 'restricted' }),
  ];
  expect(new Set(gateways.map(({ feed }) => feed!.name)).size).toBe(4);
});

describe("Persontjenesten's feed", () => {
  it('is empty when it has no latest event and lists none', async () => {
    vi.spyOn(registers.api, 'handle').mockImplementation(({ url }) =>
      url.pathname.endsWith('/latest') ? problem(404) : json(200, { results: [] }),
    );
    expect(await registers.persontjenesten().feed!.latest()).toBe(0);
  });

  it('passes over events about help numbers without counting them', async () => {
    const start = register.feed.latest;
    register.feed.emit({ type: 'CreatedAlternateIdentificationNumber', flaw: 'no-person' });
    const page = await registers.persontjenesten().feed!.after(start);
    expect(page).toEqual({ events: [], unreadable: 0, cursor: start + 1 });
  });
});
