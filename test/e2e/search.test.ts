import { describe, expect, it } from 'vitest';
import { buildPerson, cast, numberOf } from '../../mocks/testing/index.js';
import { advanceClock } from '../support/clock.js';
import { r4Faults } from '../support/conformance.js';
import { client, extensions, labelsOf, useSandbox } from '../support/fhir.js';

const named = (givenName, familyName, birthDate, more = {}) =>
  buildPerson({ givenName, familyName, birthDate, ...more });
const siblings = ['Åse', 'Zara', 'Øystein', 'Anne', 'Ærle'].map((given, i) =>
  named(given, 'Flokk', `1990-0${5 - i}-01`),
);
const [aasen, kristiansen] = [named('Per', 'Aasen', '1970-01-01'), named('Siv', 'Kristiansen', '1966-06-06')];
const crowd = Array.from({ length: 1001 }, (_, i) =>
  named('Ola', 'Mange', `1950-0${1 + (i % 9)}-${10 + (i % 17)}`),
);

const sandbox = useSandbox({
  persons: [
    ...Object.values(cast).map(({ document }) => document),
    ...siblings,
    aasen,
    kristiansen,
    ...crowd,
  ],
});
const as = (caller = 'clinic') => client(sandbox.as(caller));
const givenNames = ({ matches }) => matches.map(({ name }) => name[0].given[0]);
const FLOCK = 'family=Flokk&birthdate=1990';

describe('names', () => {
  it.each([
    ['given=Bjorn&birthdate=1970', [cast.norwegianLetters.number]],
    ['given=Bjoern&birthdate=1970', [cast.norwegianLetters.number]],
    ['given=Bjorn&family=Asen&municipality=3305', [cast.norwegianLetters.number]],
    ['family=Aasen&birthdate=1970&_sort=given', [cast.norwegianLetters.number, numberOf(aasen)]],
    ['family=Åsen&birthdate=1970&_sort=given', [cast.norwegianLetters.number, numberOf(aasen)]],
    ['family:exact=ÅSEN&birthdate=1970', [cast.norwegianLetters.number]],
    ['family:exact=Åsen&birthdate=1970', []],
    ['given=Bj&family=Åsen&birthdate=1970-01-01', [cast.norwegianLetters.number]],
    ['given=Åsen&birthdate=1970', []],
    ['family=Cahppesduottar&given=Maret&birthdate=1996-02-06', [cast.samiLetters.number]],
    ['given=Maret&birthdate=1996', [cast.samiLetters.number]],
    ['given=Maret Inga&birthdate=1996-02-06', [cast.samiLetters.number]],
    ['family=čáhppesđuoŧŧar&address-postalcode=9730', [cast.samiLetters.number]],
    ['name=Prove-As Kari&birthdate=1990-10', [cast.doubleName.number]],
    ['family=Christiansen&birthdate=1966', []],
    ['phonetic=Christiansen&birthdate=1966', [numberOf(kristiansen)]],
    ['family=Hvilestad&birthdate=1936', [cast.dead.number]],
    ['family=Utkastmo&birthdate=1985&include-history=true', []],
    ['family=Testdal,Boksrud&municipality=0301,5501', [cast.postBox.number, cast.ordinary.number]],
    ['family=Mithal&birthdate=1962', [cast.birthYearOnly.number]],
  ])('%s', async (query, numbers) => {
    const answer = await as().persons(query);
    expect([answer.numbers, answer.notices]).toEqual([numbers, ['search-limits']]);
  });

  it('finds a whole double name however the register divides words', async () => {
    sandbox.register.quirks.hyphenSplitsWords = false;
    const answers = [
      await as().persons('family=Prøve Ås&birthdate=1990'),
      await as().persons('family=Prøve-Ås&birthdate=1990-10-10'),
    ];
    sandbox.register.quirks.hyphenSplitsWords = true;
    expect(answers.map(({ numbers }) => numbers)).toEqual([
      [cast.doubleName.number],
      [cast.doubleName.number],
    ]);
  });

  it('sends typed text to the register as text', async () => {
    const before = sandbox.register.calls.length;
    await as().persons({ family: 'Li&inkluderDoede=false#<x>', birthdate: '1990' });
    const sent = sandbox.register.calls
      .slice(before)
      .filter(({ path }) => path.endsWith('soek'))
      .map(({ query }) => query);
    expect(sent[0].navn).toEqual(['LI INKLUDERDOEDE FALSE X']);
    expect(sent.map((query) => query.inkluderDoede)).toEqual(sent.map(() => ['true']));
  });

  it.each([
    ['family=Flokk', '400 required too-few-criteria'],
    ['birthdate=1990-01-01&municipality=0301', '400 required too-few-criteria'],
    ['family=Flokk&birthdate=ge1990&birthdate=le1991', '400 required too-few-criteria'],
    ['family=Flokk&address-postalcode=01', '400 required too-few-criteria'],
    ['family=Mange&birthdate=1950', '400 too-costly too-many-matches'],
    ['family=a,b,c&given=d,e&birthdate=1950', '400 too-costly too-many-values'],
    ['family=Flokk&birthdate=01.05.1990', '400 value parameter-value'],
    ['family=Flokk&birthdate=1990-02-30', '400 value parameter-value'],
    ['family=Flokk&birthdate=ge1991&birthdate=le1990', '400 value parameter-value'],
    [`family=${'a'.repeat(201)}&birthdate=1990`, '400 value parameter-value'],
    ['family=Bj%F8rn&birthdate=1990', '400 value parameter-value'],
    [`${FLOCK}&gender=kvinne`, '400 value parameter-value'],
    [`${FLOCK}&_count=-1`, '400 value parameter-value'],
    [`${FLOCK}&_elements=nome`, '400 value parameter-value'],
    [`${FLOCK}&_sort=address`, '400 not-supported parameter-unsupported'],
    [`${FLOCK}&family:contains=lo`, '400 not-supported parameter-unsupported'],
    [`${FLOCK}&telecom=1`, '400 not-supported parameter-unsupported'],
  ])('refuses %s', async (query, refusal) => {
    expect((await as().persons(query)).refusal).toBe(refusal);
  });

  it('ignores an unknown parameter on request, and says so on every page', async () => {
    const first = await as().persons(`${FLOCK}&telecom=1&_count=3`, { prefer: 'handling=lenient' });
    for (const { notices } of [first, await as().get(first.next)])
      expect(notices).toContain('parameter-ignored');
  });
});

describe('dates', () => {
  it.each([
    ['1990-03', ['ØYSTEIN']],
    ['eq1990-03-01', ['ØYSTEIN']],
    ['ne1990-03', ['ANNE', 'ZARA', 'ÆRLE', 'ÅSE']],
    ['gt1990-03', ['ZARA', 'ÅSE']],
    ['sa1990-04-01', ['ÅSE']],
    ['ge1990-04', ['ZARA', 'ÅSE']],
    ['lt1990-02', ['ÆRLE']],
    ['eb1990-02-02', ['ANNE', 'ÆRLE']],
    ['le1990-02', ['ANNE', 'ÆRLE']],
    ['ap1990-03', ['ANNE', 'ZARA', 'ØYSTEIN']],
    ['1990-01,1990-05', ['ÆRLE', 'ÅSE']],
  ])('birthdate=%s', async (date, found) => {
    expect(givenNames(await as().persons(`${FLOCK}&birthdate=${date}`))).toEqual(found);
  });
});

describe('by place', () => {
  const same = async (caller, right, wrong) => {
    const answers = [await as(caller).persons(right), await as(caller).persons(wrong)];
    expect(answers[0].text).toBe(answers[1].text);
    expect(answers[0].body.total).toBe(0);
  };

  it.each([
    ['family=Skjulstad&address-postalcode=', '2609', '2608'],
    ['family=Skjulstad&municipality=', '3405', '3406'],
    ['family=Skjulstad&birthdate=1979-11-02&_summary=count&address-city=', 'Lillehammer', 'Hamar'],
    [`identifier=${cast.fortrolig.number}&address=`, 'Skjulesvingen', 'Annenvei'],
    ['family=Klientsen&address-postalcode=', '2212', '2213'],
    [`identifier=${cast.clientAddress.number}&address-use=`, 'temp', 'temp&address-city=Hamar'],
  ])('tells right from wrong only to those who may see the address: %s%s', async (query, right, wrong) => {
    await same('clinician-legal', query + right, query + wrong);
    expect((await as('clinician-protected').persons(query + right)).body.total).toBe(1);
  });

  it('matches neither the old home nor the forwarding box of a strengtFortrolig person', async () => {
    await same(
      'clinician-full',
      'family=Dekknes&address-postalcode=8006&include-history=true',
      'family=Dekknes&address-postalcode=8007&include-history=true',
    );
    await same(
      'clinician-full',
      `identifier=${cast.strengtFortrolig.number}&address-postalcode=0125`,
      `identifier=${cast.strengtFortrolig.number}&address-postalcode=0126`,
    );
  });

  it('does not let a client address help the register find an open one that it does not search', async () => {
    const at = (adressegradering) => [
      {
        erGjeldende: true,
        adressegradering,
        vegadresse: { adressenavn: 'V', poststed: { postnummer: '0999' } },
      },
    ];
    sandbox.register.add(
      named('Ung', 'Delt', '2015-01-01', {
        fields: { deltBosted: at('ugradert'), oppholdsadresse: at('klientadresse') },
      }),
    );
    await same('clinic', 'family=Delt&address-postalcode=0999', 'family=Delt&address-postalcode=0998');
  });
});

describe('results', () => {
  it.each([
    ['given', ['ANNE', 'ZARA', 'ÆRLE', 'ØYSTEIN', 'ÅSE']],
    ['family,-given', ['ÅSE', 'ØYSTEIN', 'ÆRLE', 'ZARA', 'ANNE']],
    ['birthdate', ['ÆRLE', 'ANNE', 'ØYSTEIN', 'ZARA', 'ÅSE']],
  ])('sorts by %s in Norwegian order', async (sort, order) => {
    expect(givenNames(await as().persons(`${FLOCK}&_sort=${sort}`))).toEqual(order);
  });

  it('gives 20 by default, and counts without giving', async () => {
    for (const only of ['_summary=count', '_count=0']) {
      const { body, matches, next } = await as().persons(`${FLOCK}&${only}`);
      expect([body.total, matches, next]).toEqual([5, [], undefined]);
    }
    const uncounted = await as().persons(`${FLOCK}&_total=none`);
    expect([uncounted.matches.length, uncounted.body.total]).toEqual([5, undefined]);
    sandbox.register.add(...Array.from({ length: 21 }, () => named('Lik', 'Tjueen', '1944-04-04')));
    const usual = await as().persons('family=Tjueen&birthdate=1944');
    expect([usual.matches.length, usual.body.total, (await as().get(usual.next)).matches.length]).toEqual([
      20, 21, 1,
    ]);
  });

  it.each([
    ['_elements=birthDate', ['birthDate']],
    ['_elements=gender,address', ['_gender', 'address', 'gender']],
    ['_summary=true', ['_gender', 'birthDate', 'gender', 'name']],
    ['_summary=text', []],
  ])('trims by %s, but keeps what must not be missed', async (subset, more) => {
    const { body, matches } = await as().persons(
      `identifier=${cast.dead.number}&include-history=true&${subset}`,
    );
    const [person] = matches;
    expect(Object.keys(person).sort()).toEqual(
      ['active', 'extension', 'id', 'identifier', 'meta', 'resourceType', ...more].sort(),
    );
    expect(person.extension).toEqual([
      ...extensions(person, 'gd-person-status'),
      extensions(person, 'gd-deceased')[0],
    ]);
    expect([labelsOf(person), person.meta.tag[0].code, r4Faults(body)]).toEqual([
      ['ugradert'],
      'SUBSETTED',
      [],
    ]);
    expect((await as().get(`/fhir/Person/${person.id}?include-history=true&${subset}`)).body).toEqual(person);
  });

  it('indents on request', async () => {
    expect((await as().persons(`${FLOCK}&_pretty=true`)).text).toMatch(/^\{\n {2}"resourceType": "Bundle"/);
  });
});

describe('next links', () => {
  it('disclose each page when it is served', async () => {
    const { next } = await as().persons(`${FLOCK}&_count=4`);
    sandbox.register.protect(numberOf(siblings[0]));
    const last = await as().get(next);
    sandbox.register.replace(siblings[0]);
    expect([givenNames(last), labelsOf(last.matches[0]), last.next]).toEqual([
      ['ÅSE'],
      ['fortrolig', 'REDACTED'],
      undefined,
    ]);
  });

  it('work only as they are, for their caller, and for 15 minutes', async () => {
    const { next } = await as('clinician').persons(`${FLOCK}&_count=1`);
    expect((await as('clinician').get(`${next}&gender=male`)).refusal).toBe(
      '400 not-supported cursor-with-parameters',
    );
    for (const other of ['clinician-full', 'other-clinic'])
      expect((await as(other).get(next)).refusal).toBe('410 not-found cursor-expired');
    advanceClock(14 * 60);
    expect((await as('clinician').get(next)).status).toBe(200);
    advanceClock(2 * 60);
    expect((await as('clinician').get(next)).refusal).toBe('410 not-found cursor-expired');
  });
});

it('does not take a stay abroad for a Norwegian one when its country is missing', async () => {
  const utenlandskAdresse = { adressenavn: 'Prøvegade 1', postkode: '2100' };
  const oppholdsadresse = [{ erGjeldende: true, adressegradering: 'ugradert', utenlandskAdresse }];
  const document = buildPerson({ address: null, fields: { oppholdsadresse } });
  sandbox.register.add(document);
  const totalWith = async (more) =>
    (await as().persons({ identifier: numberOf(document), ...more })).body.total;
  expect([await totalWith({ address: 'Prøvegade' }), await totalWith({ 'address-country': 'NO' })]).toEqual([
    1, 0,
  ]);
});
