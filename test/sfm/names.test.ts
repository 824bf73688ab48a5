/** The index of names finds just what reading every resource would. */
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startSandbox } from '../../mocks/testing/index.js';
import { Instance } from '../../src/api/sfm/instance.js';
import { nameTermsOf } from '../../src/api/sfm/names.js';
import { partsMatcher } from '../../src/person/name-matching.js';
import { pinned, RELEASES, restored } from '../releases/pinned.js';
import { engines } from '../support/databases.js';
import { client } from '../support/fhir.js';
import { founder, inDatabase, localPatient, storeDirectly, useSfm } from './support.js';

const idsOf = ({ matches }) => matches.map(({ id }) => id);
const named = (family: string, at: number | string = family) =>
  localPatient(`p${at}`, { name: [{ family }] });

it('makes the terms that are stored, so a change here needs a migration', () => {
  const terms = nameTermsOf(named('Sæther-Aas Müller Čuđi Þórłß'));
  expect(terms.map(({ term }) => term).join(' ')).toBe(
    'saether sather sether =saether aas as =aas muller mueller myller =muller cudi cudji chudi chudji =cuđi thorlss =þorłß',
  );
});

describe.each(engines)('on %s', (engine) => {
  const sandbox = useSfm(engine);

  it('agrees with the matcher on names and searches made of awkward letters', async () => {
    const word = fc.string({
      unit: fc.constantFrom(...'aaeoåøæÅéčh1', 'a\u030a', "'a"),
      minLength: 1,
      maxLength: 3,
    });
    const text = (most: number) =>
      fc.array(word, { minLength: 1, maxLength: most }).map((words) => words.join(' '));
    const name = fc.record({
      given: fc.array(text(2), { minLength: 1, maxLength: 2 }),
      family: text(2),
      text: text(1),
    });
    const names = fc.sample(fc.array(name, { minLength: 1, maxLength: 2 }), { numRuns: 60, seed: 1 });
    const admin = await founder(sandbox);
    const ids = await storeDirectly(
      sandbox,
      admin,
      names.map((name, at) => localPatient(`p${at}`, { name })),
    );

    const entries = {
      name: ({ given, family, text }) => [[...given, family], [text]],
      given: ({ given }) => [given],
      family: ({ family }) => [[family]],
    };
    const search = fc.tuple(fc.constantFrom(...Object.keys(entries)), fc.oneof(text(1), text(2)));
    const searches = [
      ...fc.sample(search, { numRuns: 80, seed: 2 }),
      ...names.slice(0, 8).flatMap(([{ given, family }]) => [
        ['family:exact', family.normalize()],
        ['name', `${given.join(' ')} ${family} a e o`],
      ]),
    ];
    let found = 0;
    for (const [parameter, typed] of searches) {
      const [part, mode = 'start'] = parameter.split(':');
      const matches = partsMatcher({ text: typed.normalize(), mode });
      const expected = ids.filter((_id, at) => names[at].flatMap(entries[part]).some(matches));
      const answer = await admin.search('Patient', { [parameter]: typed, _count: '5' });
      expect([answer.body.total, idsOf(answer)], `${parameter}=${typed}`).toEqual([
        expected.length,
        expected.slice(0, 5),
      ]);
      if (expected.length > 0) found++;
    }
    expect(found).toBeGreaterThan(searches.length / 3);
  });

  it('reads only the page that it gives, and follows a change of name', async () => {
    const admin = await founder(sandbox);
    await storeDirectly(
      sandbox,
      admin,
      Array.from({ length: 40 }, (_, at) => named('Hansen', at)),
    );
    const renamed = await admin.add(named('Bjørnstad'));
    const load = vi.spyOn(Instance.prototype, 'load');
    onTestFinished(() => load.mockRestore());
    expect((await admin.get('Patient?name=hans&_count=2')).body.total).toBe(40);
    expect(load.mock.calls.flat(2)).toHaveLength(2);

    await admin.put({ ...renamed, name: [{ family: 'Ås' }] });
    expect(idsOf(await admin.get('Patient?family=bjorn'))).toEqual([]);
    expect(idsOf(await admin.get('Patient?family=aas'))).toEqual([renamed.id]);
  });

  it('finds names that are too long to index, and only when they match', async () => {
    const admin = await founder(sandbox);
    const stored = [];
    for (const [at, family] of ['Vanlig', `Lang${'æ'.repeat(30)}`, `Lang${'x'.repeat(5000)}`].entries())
      stored.push((await admin.add(named(family, at))).id);
    expect(idsOf(await admin.get('Patient?family=lang'))).toEqual(stored.slice(1));
    expect(idsOf(await admin.get('Patient?family=vanlig'))).toEqual(stored.slice(0, 1));
  });

  it('is right while it catches up with what an earlier release has stored or renamed', async () => {
    const admin = await founder(sandbox);
    const many = Array.from({ length: 1020 }, (_, at) => named(at % 510 === 509 ? 'Sjelden' : 'Vanlig', at));
    const ids = await storeDirectly(sandbox, admin, many);
    const own = ['instance_id', '=', admin.self.meta.security[0].code];
    await inDatabase(sandbox, async (db) => {
      await db
        .deleteFrom('sfm_names')
        .where(...own)
        .where('term', '<>', 'vanlig')
        .execute();
      await db
        .updateTable('sfm_names')
        .set({ term: 'tidligere' })
        .where(...own)
        .execute();
      await db
        .updateTable('sfm_resources')
        .set({ indexed_version: 0 })
        .where(...own)
        .execute();
    });
    const behind = () =>
      inDatabase(sandbox, (db) => new Instance(db, own[2], '').names('Patient').unindexed(2000));
    for (const left of [20, 0]) {
      expect(idsOf(await admin.get('Patient?family=sjelden'))).toEqual([ids[509], ids[1019]]);
      expect(await behind()).toHaveLength(left);
    }
    expect(idsOf(await admin.get('Patient?family=tidligere'))).toEqual([]);
  });

  it.each(RELEASES)('finds by name, and whole, what %s has stored', async (release) => {
    const upgraded = await startSandbox({ env: await restored(release, engine) });
    onTestFinished(() => upgraded.stop());
    const newest = Object.values(pinned(release, 'answers')[engine].histories).map(([version]) => version);
    const withName = newest.filter(({ name }) => name);
    expect(withName.length).toBeGreaterThan(1);
    for (const resource of withName) {
      const name = encodeURIComponent(resource.name[0].family ?? resource.name);
      const answer = await client(upgraded.as('administrator')).get(
        `/sfm/fhir/${resource.resourceType}?name=${name}`,
      );
      expect(answer.matches).toContainEqual(resource);
    }
  });
});
