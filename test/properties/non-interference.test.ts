/** The promise: two register states that differ only in what is withheld from a caller give that caller the same answers. */
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { answerOf, useSandbox } from '../support/fhir.js';
import { rightsOf, viewOf } from './policy-table.js';
import { population } from './populations.js';
import { EDITIONS, questionsAbout, USER } from './questions.js';
import { PATIENCE, runs, SAMPLE, SEED } from './runs.js';
import { transcript, type Answer } from './transcript.js';
import { edited, unseenEdits, type Edit } from './twins.js';

const REGISTERS = [
  ['freg', { FREG_PACKAGE: 'med-hjemmel' }, { confidentialParts: true, protectedAddresses: true }],
  ['freg', { FREG_PACKAGE: 'uten-hjemmel' }, { confidentialParts: false, protectedAddresses: true }],
  [
    'persontjenesten',
    { PERSONTJENESTEN_ACCESS: 'full' },
    { confidentialParts: true, protectedAddresses: true },
  ],
  [
    'persontjenesten',
    { PERSONTJENESTEN_ACCESS: 'restricted' },
    { confidentialParts: false, protectedAddresses: false },
  ],
  [
    'persontjenesten',
    { PERSONTJENESTEN_ACCESS: 'restricted', PERSONTJENESTEN_RESTRICTED_PARTS: 'all' },
    { confidentialParts: true, protectedAddresses: false },
  ],
] as const;

const [READ, LEGAL, PROTECTED] = ['person.read', 'person.legal-basis', 'person.protected-address'];
const user = { pid: USER };
const CALLERS = Object.entries({
  'a user with a legal basis': { user, scopes: [READ, LEGAL] },
  'a user with open rights': { user, scopes: [READ] },
  'a user who may see protected addresses': { user, scopes: [READ, PROTECTED] },
  'a user with every right': { user, scopes: [READ, LEGAL, PROTECTED] },
  'a machine with every scope': { scopes: [READ, LEGAL, PROTECTED] },
});

/** Numbers in URLs are allowed so that GET can find people. The limit is on so that it counts, and out of reach. */
const SETTINGS = {
  NUMBER_IN_URL: 'allow',
  RATE_LIMIT_PER_MINUTE: '1000000',
  // The background's register calls would be taken for those of a request.
  FEED_POLL_MS: '3600000',
};

function scenario(rights, access) {
  return fc.tuple(population, population, fc.infiniteStream(fc.nat())).chain(([first, donors, dice]) => {
    const edits = unseenEdits(first, donors, viewOf(first, rights, access), dice);
    return questionsAbout(first, edited(first, edits)).map((questions) => ({
      first,
      edits,
      questions,
      [fc.toStringMethod]: () => `${edits.length} edits and ${questions.length} questions`,
    }));
  });
}

/** A caller who gets no relatives must not get the warning about them either. */
const comparable = (answers: Answer[], { legalBasis }) =>
  answers.map((answer) => (legalBasis ? { ...answer, warning: undefined } : answer));

/** Halves the edits until one is left that changes an answer. That is quicker than shrinking, and says more. */
async function failOnTellingEdit(first: object[], edits: Edit[], answersTo) {
  const after = (count: number) => edited(first, edits.slice(0, count));
  const expected = await answersTo(first);
  let [silent, telling] = [0, edits.length];
  while (telling - silent > 1) {
    const middle = (silent + telling) >> 1;
    if (isDeepStrictEqual(await answersTo(after(middle)), expected)) silent = middle;
    else telling = middle;
  }
  const actual = await answersTo(after(telling));
  const at = expected.findIndex((answer, index) => !isDeepStrictEqual(answer, actual[index]));
  const { member, field, entries } = edits[telling - 1];
  const person = after(silent)[member];
  const readable = (answer?: Answer) => ({ ...answer, body: answer?.body.split(/(?<=[,>])/) });
  const story = [
    `LEAK through ${field}`,
    `protection: ${JSON.stringify(person.adressebeskyttelse)}`,
    `one state: ${JSON.stringify(person[field])}`,
    `the other: ${JSON.stringify(entries)}`,
    `question: ${JSON.stringify(expected[at]?.question)}\n`,
  ];
  expect(readable(actual[at]), story.join('\n')).toEqual(readable(expected[at]));
  throw new Error('The answers differed once, and not when the questions were asked again.');
}

const tried: { registry: string; edits: Edit[]; answers: Answer[]; warnings: string[] }[] = [];
let capabilities;

describe.each(REGISTERS)('through %s with %o', (registry, env, access) => {
  const sandbox = useSandbox({ registry, persons: [], bearer: true, env: { ...SETTINGS, ...env } });

  const row = REGISTERS.findIndex((each) => each[1] === env);

  // The sample has one caller for each register.
  test.for(SAMPLE ? [CALLERS[row]] : CALLERS)(
    '%s learns nothing that is withheld',
    PATIENCE,
    async ([, caller]) => {
      capabilities ??= (await answerOf(fetch(`${sandbox.url}/fhir/metadata`))).body;
      const rights = rightsOf(caller);
      const watcher = { ...caller, scopes: [...caller.scopes, 'person.watch'] };
      const nth = row * CALLERS.length + CALLERS.findIndex((each) => each[1] === caller);

      const property = fc.asyncProperty(scenario(rights, access), async ({ first, edits, questions }) => {
        const ask = (state: object[]) => transcript(sandbox, state, watcher, questions);
        const [one, other] = [await ask(first), await ask(edited(first, edits))];
        if (!isDeepStrictEqual(comparable(one, rights), comparable(other, rights))) {
          await failOnTellingEdit(first, edits, async (state) => comparable(await ask(state), rights));
        }
        // Equal failures would pass for equal answers.
        expect(one.filter(({ status }) => status >= 500 && status !== 501)).toEqual([]);
        tried.push({
          registry,
          edits,
          answers: one,
          warnings: [...one, ...other].flatMap(({ warning }) => warning ?? []),
        });
      });
      const usual = access.confidentialParts && !SAMPLE ? 2 : 1;
      await fc.assert(property, {
        ...runs(usual),
        seed: SEED * 100 + nth,
        unbiased: true,
        endOnFailure: true,
      });
    },
  );
});

describe('the runs above were a real test:', () => {
  const answers = () => tried.flatMap((run) => run.answers);
  const isHit = ({ status, question, body }: Answer) =>
    status === 200 && (question.how === 'read' || /"mode": ?"match"|<mode value="match"/.test(body));
  const namesIn = ({ question }: Answer) => question.parameters.map(([name]) => name.split(':')[0]);
  const guarded = () =>
    capabilities.rest[0].resource.filter(({ documentation }) => !/no token/.test(documentation));

  test('in every pair of states, something was added, removed and changed', () => {
    expect(tried.length).toBeGreaterThanOrEqual(REGISTERS.length * (SAMPLE ? 1 : CALLERS.length));
    for (const { edits } of tried) expect(new Set(edits.map(({ kind }) => kind)).size).toBe(3);
  });

  test('in every pair of states, someone was found', () => {
    for (const run of tried)
      expect(run.answers.some((answer) => answer.question.type === 'Person' && isHit(answer))).toBe(true);
  });

  test('every operation and change of a list was made', () => {
    const made = answers().filter(({ question, status }) => question.type === 'List' && status < 300);
    const { operation } = guarded().find(({ type }) => type === 'List');
    expect(made.map(({ question }) => question.operation ?? question.how)).toEqual(
      expect.arrayContaining(['change', 'DELETE', 'read', ...operation.map(({ name }) => `$${name}`)]),
    );
  });

  // Only the whole run is large enough to try everything. Another seed may miss something by chance, and must fail only on a leak.
  if (SAMPLE || SEED !== 1) return;

  test('every part of the document was edited', () => {
    const parts = fc.sample(population, { seed: SEED, numRuns: 10 }).flat().flatMap(Object.keys);
    const touched = tried.flatMap(({ edits }) => edits.map(({ field }) => field));
    expect(new Set(touched)).toEqual(new Set(parts));
  });

  test('every parameter in the CapabilityStatement was sent and accepted', () => {
    expect(guarded().map(({ type }) => type)).toEqual([
      'Person',
      'Patient',
      'RelatedPerson',
      'AuditEvent',
      'List',
    ]);
    for (const { type, searchParam, searchRevInclude } of guarded()) {
      const accepted = answers().filter(({ question, status }) => question.type === type && status === 200);
      const declared = [...searchParam.map(({ name }) => name), ...(searchRevInclude ? ['_revinclude'] : [])];
      expect(
        declared.filter((name) => !accepted.flatMap(namesIn).includes(name)),
        type,
      ).toEqual([]);
    }
  });

  test('every route found someone, in JSON and XML, and searches went past the first page', () => {
    const hits = answers().filter(isHit);
    const seen = hits.flatMap(({ question: { type, how }, page, body }) => [
      `${type} ${page > 1 ? 'next' : how}`,
      `${type} ${body.startsWith('<') ? 'XML' : 'JSON'}`,
    ]);
    for (const { type, interaction, operation = [] } of guarded()) {
      for (const { name } of type === 'List' ? [] : operation)
        expect(new Set(seen)).toContain(`${type} $${name}`);
      const changes = type === 'List' ? ['delete', 'create'] : [];
      expect(interaction.map(({ code }) => code)).toEqual(['read', ...changes, 'search-type']);
      for (const way of ['read', 'GET', 'POST', 'next', 'JSON', 'XML'])
        expect(new Set(seen)).toContain(`${type} ${way}`);
    }
  });

  test('every route of each other edition found someone, and so did every type in Turtle', () => {
    const seen = answers()
      .filter(isHit)
      .flatMap(({ question: { edition = '', type, how }, page, headers }) => {
        const [format] = /json|xml|turtle/.exec(Object.fromEntries(headers)['content-type']);
        return [page > 1 ? 'next' : how, format].map((way) => `${edition}/${type} ${way}`);
      });
    const inEditions = EDITIONS.flatMap((edition) => [`${edition}/Person`, `${edition}/Patient`]).flatMap(
      (path) => ['read', 'GET', 'POST', 'next', 'json', 'xml'].map((way) => `${path} ${way}`),
    );
    const inTurtle = guarded().map(({ type }) => `/${type} turtle`);
    expect([...inEditions, ...inTurtle].filter((way) => !seen.includes(way))).toEqual([]);
  });

  test.for(['freg', 'persontjenesten'])(
    'searches by name and place both hit and missed through %s',
    (registry) => {
      const searches = tried
        .flatMap((run) => (run.registry === registry ? run.answers : []))
        .filter(
          (answer) =>
            answer.status === 200 && !namesIn(answer).some((name) => ['identifier', '_id'].includes(name)),
        )
        .filter((answer) =>
          namesIn(answer).some((name) => ['address-postalcode', 'municipality'].includes(name)),
        );
      const share = searches.filter(isHit).length / searches.length;
      expect(share).toBeGreaterThan(0.1);
      expect(share).toBeLessThan(0.9);
    },
  );

  test('register calls were compared, of every kind', () => {
    const calls = answers()
      .flatMap(({ calls }) => calls)
      .join();
    for (const kind of ['soek', 'bulkoppslag', 'search/person', 'bulk-by-nin', 'get-by-nin', 'bulk-by-id'])
      expect(calls).toContain(kind);
  });

  test('the rate limit was drawn on, by more than one point for a list', () => {
    expect(Math.max(...answers().map(({ points }) => points))).toBeGreaterThan(1);
  });

  test('the relation warning came, and in each format it always read the same', () => {
    const warnings = [...new Set(tried.flatMap((run) => run.warnings))];
    expect(warnings.map((warning) => warning[0]).sort()).toEqual(['<', '{']);
  });
});
