import { beforeEach, describe, expect, it } from 'vitest';
import { buildPerson, cast, numberOf, syntheticNumber } from '../../mocks/testing/index.js';
import { expectValidFhir } from '../properties/valid-answer.js';
import { answerOf, client, extensions, FNR, useSandbox, valueAt } from '../support/fhir.js';

const BORN = '1979-04-11';
const HOME = { postalCode: '9008', city: 'Tromsø', municipality: '5501' };
const name = (fornavn, etternavn, erGjeldende = true) => ({ erGjeldende, fornavn, etternavn });
const KATRINE = { givenName: 'Katrine', familyName: 'Sæterbø', birthDate: BORN, address: HOME };
const RENAMED = { navn: [name('KATRINE', 'SÆTERBØ'), name('KATRINE', 'LIKSOMRUD', false)] };

const patient = (given, family, birthDate, more = {}) => ({
  resourceType: 'Patient',
  name: [{ given: given && [given], family }],
  birthDate,
  ...more,
});
const katrine = (more = {}) => patient('Katrine', 'Sæterbø', BORN, more);
const numbered = (value) => ({ identifier: [{ system: FNR, value }] });
const at = (address) => ({ address: [address] });
const parameters = (resource, ...more) => ({
  resourceType: 'Parameters',
  parameter: [{ name: 'resource', resource }, ...more],
});
const ONLY_CERTAIN = { name: 'onlyCertainMatches', valueBoolean: true };

function desk(sandbox) {
  async function match(body, { caller = 'clinic', path = '/fhir/Patient/$match', type = 'json' } = {}) {
    sandbox.register.callLog.clear();
    const init = {
      method: 'POST',
      headers: { 'content-type': `application/fhir+${type}` },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    };
    const answer = await answerOf(sandbox.as(caller)(path, init));
    if (answer.status === 200) expect(sandbox.register.calls.length).toBeLessThanOrEqual(16);
    return answer;
  }
  async function graded(body, options?) {
    const { numbers, body: bundle } = await match(body, options);
    return numbers.map((number, index) => [number, valueAt(bundle.entry[index].search, 'match-grade')]);
  }
  function add(spec = {}) {
    const document = buildPerson({ ...KATRINE, ...spec });
    sandbox.register.add(document);
    return numberOf(document);
  }
  return { match, graded, add };
}

const reasonsOf = ({ search }) => extensions(search, 'match-reason').map(({ valueString }) => valueString);

describe.each(['freg', 'persontjenesten'])('$match through %s', (registry) => {
  const sandbox = useSandbox({ registry });
  const { match, graded, add } = desk(sandbox);
  let her;
  beforeEach(() => {
    sandbox.register.reset();
    her = add({ fields: RENAMED });
  });

  it.each(['Patient', 'Person'])(
    'is certain of a whole name and date in at most 4 calls, as a %s',
    async (type) => {
      const answer = await match({ ...katrine(), resourceType: type }, { path: `/fhir/${type}/$match` });
      expectValidFhir(answer);
      expect(sandbox.register.calls.length).toBeLessThanOrEqual(4);
      expect(answer.body).toMatchObject({
        total: 1,
        entry: [{ resource: { resourceType: type }, search: { score: 1 } }],
      });
      expect(valueAt(answer.body.entry[0].search, 'match-grade')).toBe('certain');
      expect(answer.matches).toEqual(
        (await client(sandbox.as('clinic')).search(type, { identifier: her })).matches,
      );
    },
  );

  it.each([
    ['Katrine', 'Sætrebø', BORN, 'the family name has a typing error'],
    ['Jatrine', 'Sæterbø', BORN, 'the given name has a typing error'],
    ['Katr', 'Sæterbø', BORN, 'the given name starts like this'],
    ['K.', 'Sæterbø', BORN, 'the given name has this initial'],
    ['Cathrine', 'Sæterbø', BORN, 'the given name sounds alike'],
    ['Katrine', 'Saeterbo', BORN, 'the family name differs in accents or in æ, ø or å'],
    ['Sæterbø', 'Katrine', BORN, 'given and family name are swapped'],
    ['Trine', 'Sæterbø', BORN, 'the given name is known by this nickname'],
    ['Katrine', 'Liksomrud', BORN, 'the name is a former one'],
    ['Katrine Marie', 'Sæterbø', BORN, 'a word of the name is not registered'],
    ['Katrine', 'Sæterbø', '1979-11-04', 'day and month are swapped'],
    ['Katrine', 'Sæterbø', '1979-04-17', 'one digit of the birth date is wrong'],
    ['Katrine', 'Sæterbø', '1979-04-41', 'one digit of the birth date is wrong'],
    ['Katrine', 'Sæterbø', '1959-04-11', 'one digit of the birth date is wrong'],
    ['Katrine', 'Sæterbø', '2979-04-11', 'one digit of the birth date is wrong'],
  ])('forgives %s %s, born %s: %s', async (given, family, born, reason) => {
    const { numbers, body } = await match(patient(given, family, born));
    expect(numbers).toEqual([her]);
    expect(valueAt(body.entry[0].search, 'match-grade')).toBe('probable');
    expect(reasonsOf(body.entry[0])).toContain(reason);
  });

  it.each([
    ['Katrine', 'Liksomrud', '1979-11-04'],
    ['Jatrine', 'Sæterbø', '1979-04-12'],
    ['Trine', 'Saeterbo', BORN],
  ])('forgives the two mistakes in %s %s, born %s', async (...clues) => {
    expect((await match(patient(...clues))).numbers).toEqual([her]);
  });

  it.each([
    ['Bo', 'Li'],
    ['Siobhán', "O'Brien"],
    ['İpek', 'Öztürk'],
    ['Anne-Marie', 'Prøve-Ås'],
    ['Ahmed', 'Ahmed'],
  ])('is certain of %s %s, and finds the name in one text', async (givenName, familyName) => {
    const number = add({ givenName, familyName });
    expect(await graded(patient(givenName, familyName, BORN))).toEqual([[number, 'certain']]);
    const text = `${familyName}, ${givenName}`;
    expect((await match(katrine({ name: [{ text }] }))).numbers).toEqual([number]);
  });

  it('forgives a double name in one word, and tells twins with one given name in common apart', async () => {
    const number = add({ givenName: 'Anne Marie' });
    expect(await graded(patient('Annemarie', 'Sæterbø', BORN))).toEqual([[number, 'probable']]);
    expect(await graded(patient('Anne Sofie', 'Sæterbø', BORN, numbered(number)))).toEqual([
      [number, 'probable'],
    ]);
  });

  it('asks only once when just a certain match is wanted', async () => {
    expect(await graded(parameters(patient('Ukjent', 'Sæterbø', BORN), ONLY_CERTAIN))).toEqual([]);
    expect(sandbox.register.calls.length).toBeLessThanOrEqual(4);
  });

  it('finds by one word of two letters, or says that the register needs more', async () => {
    const number = add({ familyName: 'Ås' });
    const answer = await match(patient(undefined, 'Ås', BORN));
    if (registry === 'freg') expect(answer.numbers).toEqual([number]);
    else expect(answer.body.issue[0].diagnostics).toContain('Add more of the name');
  });

  it('finds by a name with a year, a postcode or a town, and is never certain of it', async () => {
    add({ birthDate: '1950-01-20', address: { postalCode: '5003', city: 'Bergen' } });
    for (const more of [{ birthDate: '1979' }, at({ postalCode: '9008' }), at({ city: 'tromso' })]) {
      for (const given of ['Katrine', 'Kartine'])
        expect(await graded(patient(given, 'Sæterbø', undefined, more))).toEqual([[her, 'possible']]);
    }
  });

  it('grades a number by what stands beside it, in one call when that agrees', async () => {
    const number = { resourceType: 'Patient', ...numbered(her) };
    expect(await graded(number)).toEqual([[her, 'probable']]);
    expect(await graded({ ...number, birthDate: BORN })).toEqual([[her, 'certain']]);
    expect(await graded(katrine(numbered(her)))).toEqual([[her, 'certain']]);
    expect(sandbox.register.calls).toHaveLength(1);
    expect(await graded(katrine({ ...numbered(her), gender: 'male' }))).toEqual([[her, 'probable']]);
  });

  it('repairs a number beside a name, and only for someone of that name', async () => {
    const digits = [...her];
    const swapAt = digits.findIndex((digit, index) => index > 5 && digit !== digits[index + 1]);
    const mistyped = [
      digits.with(8, String((Number(digits[8]) + 1) % 10)),
      digits.with(swapAt, digits[swapAt + 1]).with(swapAt + 1, digits[swapAt]),
    ].map((each) => each.join(''));
    for (const value of mistyped) {
      expect(await graded(patient('Katrine', 'Sæterbø', undefined, numbered(value)))).toEqual([
        [her, 'probable'],
      ]);
      expect(await graded(patient('Ola', 'Annensen', undefined, numbered(value)))).toEqual([]);
    }
  });

  it("is not certain of a twin or a parent of the same name, even with that person's number", async () => {
    expect(await graded(patient('Marte', 'Sæterbø', BORN))).toEqual([]);
    expect(await graded(patient('Marte', 'Sæterbø', BORN, numbered(her)))).toEqual([[her, 'possible']]);
    expect(await graded(patient('Katrina', 'Sæterbø', BORN, numbered(her)))).toEqual([[her, 'probable']]);
    expect(await graded(katrine({ birthDate: '2009-08-23', ...numbered(her) }))).toEqual([[her, 'possible']]);
    expect(await graded(katrine({ birthDate: '1999-04-11', ...numbered(her) }))).toEqual([[her, 'probable']]);
  });

  it("is not certain of a twin's number however the given names differ, but forgives the family name", async () => {
    const twin = add({ givenName: 'Iŋgá Marie' });
    const gradeWith = async (name) => (await graded(katrine({ name: [name], ...numbered(twin) })))[0];
    for (const name of [
      { given: ['Iŋga', 'Marie'], family: 'Sæterbø' },
      { text: 'Iŋgá Sofie Sæterbø' },
      { given: ['Sæterbø'], family: 'Iŋgá Maria' },
    ])
      expect(await gradeWith(name)).toEqual([twin, expect.stringMatching(/probable|possible/)]);
    expect(await gradeWith({ given: ['Iŋgá'], family: 'Saterbo' })).toEqual([twin, 'certain']);
  });

  it.each(['1979-04-12', '1949-04-11', '1979-11-04'])(
    'is not certain beside a namesake born %s, until the place tells them apart',
    async (birthDate) => {
      add({ birthDate: '1950-01-20' });
      expect(await graded(katrine())).toEqual([[her, 'certain']]);
      const namesake = add({ birthDate, address: { postalCode: '5003', city: 'Bergen' } });
      const { numbers, body } = await match(katrine());
      expect(numbers).toEqual([her, namesake]);
      expect(reasonsOf(body.entry[0])).toContain('someone else of that name was born on a date like it');
      expect(await graded(parameters(katrine(), ONLY_CERTAIN))).toEqual([]);
      expect((await graded(katrine(at({ postalCode: '9008' }))))[0]).toEqual([her, 'certain']);
    },
  );

  it.each([
    ['Ahmed', 'Ahmed'],
    ['Y', 'Prøvesen'],
  ])('is not certain of %s %s beside a namesake born a day later', async (givenName, familyName) => {
    const number = add({ givenName, familyName });
    add({ givenName, familyName, birthDate: '1979-04-12' });
    expect((await graded(patient(givenName, familyName, BORN)))[0]).toEqual([number, 'probable']);
  });

  it('does not answer with nobody when the date cannot be asked for and the name is too common', async () => {
    for (let count = 0; count < 301; count++) add({ birthDate: '1962-03-05' });
    const { refusal } = await match(patient(undefined, 'Sæterbø', '2962-03-05'));
    expect(refusal).toBe('400 too-costly too-many-matches');
  });

  it('forgives a wrong year for a name that hundreds have, and then asks less of the rest', async () => {
    for (let count = 0; count < 550; count++) add({ birthDate: `${1930 + (count % 30)}-01-20` });
    expect((await match(katrine({ birthDate: '1969-04-11' }))).numbers).toEqual([her]);
    const nobody = await match(katrine({ birthDate: '1991-09-08' }));
    expect([nobody.status, nobody.numbers, nobody.notices]).toEqual([200, [], []]);
  });

  it('is not certain by name when something else speaks against it', async () => {
    for (const more of [at({ postalCode: '5003' }), numbered(syntheticNumber()), { gender: 'male' }]) {
      const [[number, grade]] = await graded(katrine(more));
      expect([number, grade === 'certain']).toEqual([her, false]);
    }
    const longer = add({ givenName: 'Mette Sofie' });
    expect(await graded(patient('Mette', 'Sæterbø', BORN))).toEqual([[longer, 'probable']]);
    expect(await graded(patient('Sofie Mette', 'Sæterbø', BORN))).toEqual([[longer, 'probable']]);
  });

  it('puts the closer of two first, and is then certain of neither', async () => {
    expect(await graded(parameters(katrine(), ONLY_CERTAIN))).toEqual([[her, 'certain']]);
    const twin = add({ givenName: 'Katrina' });
    expect(await graded(katrine())).toEqual([
      [her, 'probable'],
      [twin, 'probable'],
    ]);
    expect(await graded(parameters(katrine(), ONLY_CERTAIN))).toEqual([]);
  });

  it('gives 10 unless asked for more and 50 at most, and records those and nobody else', async () => {
    const all = Array.from({ length: 60 }, () => add({ givenName: 'Mange' }));
    const asked = (valueInteger) =>
      parameters(patient('Mange', 'Sæterbø', BORN), { name: 'count', valueInteger });
    const { numbers } = await match(patient('Mange', 'Sæterbø', BORN));
    expect(numbers).toHaveLength(10);
    const recorded = [];
    for (const number of [...numbers.slice(0, 2), all.find((each) => !numbers.includes(each)), her]) {
      const { matches } = await client(sandbox.as('privacy-officer')).search('AuditEvent', {
        'entity:identifier': number,
      });
      recorded.push(matches.map(({ outcomeDesc }) => outcomeDesc));
    }
    expect(recorded).toEqual([['disclosed'], ['disclosed'], [], []]);
    expect((await match(asked(2))).numbers).toEqual(numbers.slice(0, 2));
    expect((await match(asked(500))).numbers).toHaveLength(50);
  });

  it('warns of a list that was cut short, and says what to add when no list was whole', async () => {
    for (let count = 0; count < 301; count++) add({ givenName: 'Mange' });
    const answer = await match(katrine());
    expect(answer.notices).toEqual(['match-incomplete']);
    expect(valueAt(answer.body.entry[0].search, 'match-grade')).toBe('probable');
    for (const address of [{ city: 'Tromsø' }, { postalCode: '9008' }]) {
      const refused = await match(patient('Mange', 'Sæterbø', undefined, at(address)));
      expect(refused.refusal).toBe('400 too-costly too-many-matches');
      expect(refused.text).toContain('Add a full birthDate');
    }
  });

  it('neither finds nor ranks a shielded person by an address or a former name', async () => {
    sandbox.register.protect(her);
    const homeless = add({ givenName: 'Marte', address: null });
    const searchOf = async (body) => (await match(body)).body.entry?.[0].search;
    for (const body of [
      patient('Katrine', 'Liksomrud', BORN),
      patient('Katrine', 'Sæterbø', undefined, at({ postalCode: '9008' })),
      patient('Katrine', 'Sæterbø', undefined, at({ city: 'Tromsø' })),
      patient('Kartine', 'Sæterbø', '1979', at({ postalCode: '9008' })),
    ])
      expect((await match(body)).numbers).toEqual([]);
    const guess = (given, postalCode) => searchOf(patient(given, 'Sæterbø', '1979', at({ postalCode })));
    expect(await guess('Katrine', '9008')).toHaveProperty('score');
    expect(await guess('Katrine', '9008')).toEqual(await guess('Katrine', '5003'));
    expect(await guess('Katrine', '9008')).toEqual(await guess('Marte', '9008'));
    expect((await match(patient('Marte', 'Sæterbø', '1979'))).numbers).toEqual([homeless]);
  });

  it('fails when any one of its calls does, and never answers with nobody', async () => {
    const stranger = patient('Ukjent', 'Sæterbø', BORN);
    expect((await match(stranger)).numbers).toEqual([]);
    const { length } = sandbox.register.calls;
    expect(length).toBeGreaterThan(8);
    for (let after = 0; after < length; after++) {
      sandbox.register.setFault({ kind: 'html', after, times: 1 });
      expect((await match(stranger)).status, `call ${after + 1}`).toBe(502);
    }
  });
});

describe('the request of a $match', () => {
  const sandbox = useSandbox();
  const { match, graded, add } = desk(sandbox);
  beforeEach(() => sandbox.register.reset());

  it.each([
    [{ resourceType: 'Patient' }, 'too-few-criteria', 'Add a name of at least two letters, with a birthDate'],
    [patient('Katrine', 'Sæterbø'), 'too-few-criteria', 'Add a birthDate (a year will do)'],
    [patient('K', 'S', BORN), 'too-few-criteria', 'Add a name of at least two letters.'],
    [{ resourceType: 'Patient', ...numbered('14838500074') }, 'number-checksum', 'or add the name'],
    [katrine(numbered('1483')), 'number-format', 'Patient.identifier[0] is not 11 digits'],
    [
      katrine({ birthDate: '11.04.1979' }),
      'parameter-value',
      'Patient.birthDate must be a date as YYYY-MM-DD',
    ],
    [
      katrine(at({ postalCode: '150' })),
      'parameter-value',
      'Patient.address[0].postalCode must be four digits',
    ],
    [katrine({ name: { family: 'Sæterbø' } }), 'parameter-value', 'Patient.name cannot be read'],
    [katrine({ gender: 'kvinne' }), 'parameter-value', 'Patient.gender cannot be read'],
    [
      JSON.stringify(katrine({ identifier: [{ value: 14838500073 }] })).replace('073', '073.0'),
      'parameter-value',
      'Patient.identifier[0].value cannot be read',
    ],
    [patient('a b c d e f g h i j', 'Sæterbø', BORN), 'parameter-value', 'at most 10 words'],
    [{ resourceType: 'Observation' }, 'body-not-resource', 'Send a Patient or a Person'],
    [[], 'body-not-resource', 'Send a Patient or a Person'],
    [{ resourceType: 'Parameters' }, 'body-not-resource', 'the parameter named resource'],
    [
      parameters(katrine(), { name: 'count', valueInteger: 0 }),
      'parameter-value',
      'parameter[1].valueInteger',
    ],
    [parameters(katrine(), ONLY_CERTAIN, ONLY_CERTAIN), 'parameter-value', 'only once'],
    [parameters(katrine(), { name: 'onlySingleMatch' }), 'parameter-unsupported', 'Use resource, count'],
  ])('is refused with what to do, and asks the register nothing (%#)', async (body, reason, text) => {
    sandbox.register.callLog.clear();
    const answer = await match(body);
    expect(answer.refusal).toMatch(new RegExp(`^400 \\S+ ${reason}$`));
    expect(answer.body.issue[0].diagnostics).toContain(text);
    expect(answer.text).not.toMatch(/Sæterbø|1979|1483/);
    expect(sandbox.register.calls).toEqual([]);
  });

  it('is refused with a parameter in the URL, which would otherwise be ignored', async () => {
    const path = '/fhir/Patient/$match?onlyCertainMatches=true';
    expect((await match(katrine(), { path })).refusal).toBe('400 not-supported parameter-unsupported');
  });

  it("can be a record system's whole Patient, with its own numbers, old names and blank fields", async () => {
    const her = add();
    const held = katrine({
      id: 'local-17',
      identifier: [
        { system: 'urn:example:journal', value: '12345678901' },
        { value: '99999999928' },
        { system: FNR, value: '' },
      ],
      name: [
        { use: 'old', family: 'Annensen' },
        { given: ['Katrine', null], family: 'Sæterbø' },
      ],
      address: [
        { use: 'old', postalCode: '0150' },
        { postalCode: ' 9008 ', city: '' },
      ],
      gender: 'unknown',
      telecom: [{ system: 'phone', value: '00000000' }],
    });
    expect(await graded(held)).toEqual([[her, 'certain']]);
  });

  it("can have the record system's own number first, without a system", async () => {
    const her = add();
    const identifier = [{ value: '1234567890' }, { value: her }];
    expect(await graded({ resourceType: 'Patient', identifier, birthDate: BORN })).toEqual([
      [her, 'certain'],
    ]);
  });

  it('is not held to an old address, also when it has no other', async () => {
    const her = add();
    expect(await graded(katrine(at({ use: 'old', postalCode: '0150' })))).toEqual([[her, 'certain']]);
  });

  it("is audited as a query, and for a Patient as IHE's transaction", async () => {
    const her = add({ birthDate: '1961-02-03' });
    const body = katrine({ birthDate: '1961-02-03' });
    await match(body);
    await match(body, { path: '/fhir/Person/$match' });
    await client(sandbox.as('clinic')).search('Patient', { identifier: her });
    const { matches } = await client(sandbox.as('privacy-officer')).search('AuditEvent', {
      'entity:identifier': her,
    });
    const events = matches.map(({ subtype, entity }) => [
      subtype.map(({ code }) => code).join(' '),
      atob(entity[0].query),
    ]);
    expect(events.sort()).toEqual([
      ['operation ITI-119', 'POST /fhir/Patient/$match\nname=&birthdate='],
      ['operation', 'POST /fhir/Person/$match\nname=&birthdate='],
      ['search-type ITI-78', expect.stringContaining('identifier=')],
    ]);
  });

  it('can be XML, and have its $ encoded', async () => {
    const her = add();
    const xml = `<Parameters xmlns="http://hl7.org/fhir"><parameter><name value="resource"/><resource><Patient>
      <name><family value="Sæterbø"/><given value="Katrine"/></name><birthDate value="${BORN}"/>
      </Patient></resource></parameter><parameter><name value="count"/><valueInteger value="1"/></parameter></Parameters>`;
    const path = '/fhir/Patient/%24match?_format=json';
    expect(await graded(xml, { type: 'xml', path })).toEqual([[her, 'certain']]);
  });

  it('leaves out a void record and says so, and gives a false identity without being certain', async () => {
    const asked = ({ number, document }) => ({
      resourceType: 'Patient',
      identifier: [{ value: number }],
      birthDate: document.foedsel?.[0].foedselsdato,
    });
    const { numbers, notices } = await match(asked(cast.voided));
    expect([numbers, notices]).toEqual([[], ['inactive-hidden']]);
    expect(await graded(asked(cast.falseIdentity))).toEqual([[cast.falseIdentity.number, 'probable']]);
  });
});
