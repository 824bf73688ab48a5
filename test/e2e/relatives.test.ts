import { beforeEach, expect, it } from 'vitest';
import { buildPerson, cast, numberOf } from '../../mocks/testing/index.js';
import { client, useSandbox, valueAt } from '../support/fhir.js';

const sandbox = useSandbox();
const as = (caller = 'clinician-legal') => client(sandbox.as(caller));
const codesOf = ({ relationship }) => relationship.map(({ coding }) => coding[0].code);
const summary = (relatives) =>
  relatives.map((relative) => [relative.identifier?.[0].value, ...codesOf(relative)]);
beforeEach(() => sandbox.reset());

it('gives one resource for each other party, and checks their protection in one bulk call', async () => {
  const { matches, notices } = await as().relatives(cast.child.number);
  expect(summary(matches)).toEqual([
    [cast.mother.number, 'barn', 'felles'],
    [cast.father.number, 'barn', 'felles'],
    [undefined, 'ugift'],
  ]);
  expect(valueAt(matches[0].relationship[0], 'gd-family-relation', 'roleOfRelatedPersonInstance')).toBe(
    'mor',
  );
  expect(notices).toEqual([]);
  const [, check, ...more] = sandbox.register.calls;
  expect([check.method, check.query.part.sort(), more]).toEqual([
    'POST',
    ['adressebeskyttelse', 'historikk', 'identifikasjonsnummer'],
    [],
  ]);
});

it('gives the same by read, by patient, by _id and by _revinclude', async () => {
  const { matches, included } = await as().persons({
    identifier: cast.child.number,
    _revinclude: 'RelatedPerson:patient',
  });
  expect(included[0].patient.reference).toBe(`Person/${matches[0].id}`);
  for (const patient of [
    matches[0].id,
    `Person/${matches[0].id}`,
    `${sandbox.url}/fhir/Person/${matches[0].id}`,
  ]) {
    expect((await as().search('RelatedPerson', { patient })).matches).toEqual(included);
  }
  expect((await as().search('RelatedPerson', { _id: included[1].id })).matches).toEqual([included[1]]);
  for (const relative of included)
    expect((await as().get(`/fhir/RelatedPerson/${relative.id}`)).body).toEqual(relative);
});

it('keeps ids through a restart, and when either party changes number', async () => {
  const spouse = { erGjeldende: true, sivilstand: 'gift', relatertVedSivilstand: cast.dNumber.number };
  const document = buildPerson({ kind: 'dNummer', fields: { sivilstand: [spouse] } });
  sandbox.register.add(document);
  const [before] = (await as().relatives(numberOf(document))).matches;
  await sandbox.restart();
  const [own, other] = [numberOf(document), cast.dNumber.number].map((number) =>
    sandbox.register.replaceDNumber(number),
  );
  expect((await as().relatives(own)).matches).toMatchObject([
    { id: before.id, identifier: [{ value: other }] },
  ]);
});

it('tells a ward that someone has sole responsibility, but not who', async () => {
  const { matches, notices, text } = await as().relatives(cast.childOfProtected.number);
  expect(summary(matches)).toEqual([
    [undefined, 'ugift'],
    [undefined, 'mor'],
  ]);
  expect([text.includes(cast.protectedMother.number), notices]).toEqual([false, ['relations-incomplete']]);
  const full = await as('clinician-full').relatives(cast.childOfProtected.number);
  expect([summary(full.matches)[0], full.notices]).toEqual([
    [cast.protectedMother.number, 'barn', 'mor'],
    [],
  ]);
  expect(full.matches[0].id).not.toBe(matches[1].id);
});

it('drops the source and cause of a relation that is given by role only, since they can name the office', async () => {
  const tieTo = (number: string) => {
    const entry = {
      erGjeldende: true,
      kilde: 'Statsforvalteren i Prøvefylke',
      aarsak: 'Dom i Prøve tingrett',
    };
    const document = buildPerson({
      fields: {
        foreldreansvar: [{ ...entry, ansvar: 'mor', ansvarlig: number }],
        vergemaalEllerFremtidsfullmakt: [
          { ...entry, vergemaaltype: 'mindreaarig', verge: { foedselsEllerDNummer: number } },
        ],
      },
    });
    sandbox.register.add(document);
    return as().relatives(numberOf(document), { relationship: 'mor,mindreaarig' });
  };
  expect((await tieTo(cast.mother.number)).text.match(/Prøvefylke|tingrett/g)).toHaveLength(4);
  const { matches, text } = await tieTo(cast.protectedMother.number);
  expect(matches.map(codesOf)).toEqual([['mor'], ['mindreaarig']]);
  expect(text).not.toMatch(/Prøvefylke|tingrett/);
});

const maria = (mellomnavn: string, erGjeldende = true) => ({
  erGjeldende,
  relatertPersonsRolle: 'barn',
  minRolleForPerson: 'mor',
  relatertPersonUtenFolkeregisteridentifikator: {
    navn: { fornavn: 'MARIA', mellomnavn, etternavn: 'PRØVE' },
  },
});

async function relativesIn(fields) {
  const document = buildPerson({ fields });
  sandbox.register.add(document);
  return (await as().relatives(numberOf(document), { relationship: 'mor' })).matches;
}

it('keeps two children without numbers apart when only their middle names differ', async () => {
  const matches = await relativesIn({ familierelasjon: [maria('LUISA'), maria('ELENA')] });
  expect(matches.map(({ name }) => /LUISA|ELENA/.exec(JSON.stringify(name))[0])).toEqual(['LUISA', 'ELENA']);
  for (const relative of matches)
    expect((await as().get(`/fhir/RelatedPerson/${relative.id}`)).body).toEqual(relative);
});

it('gives a child whose middle name was corrected the same id with and without history', async () => {
  const [{ id }] = await relativesIn({ familierelasjon: [maria('LUISA'), maria('LOUISA', false)] });
  expect((await as().get(`/fhir/RelatedPerson/${id}?include-history=true`)).body.id).toBe(id);
});

it.each([
  ['ansvarlig', 'ansvarssubjektUtenIdentifikator'],
  ['ansvarssubjekt', 'ansvarligUtenIdentifikator'],
])("does not give the %s of a parental responsibility the other end's name", async (numbered, described) => {
  const entry = { [numbered]: cast.ordinary.number, [described]: { navn: { fornavn: 'SELV' } } };
  const [relative] = await relativesIn({ foreldreansvar: [{ erGjeldende: true, ansvar: 'mor', ...entry }] });
  expect([relative.identifier[0].value, relative.name]).toEqual([cast.ordinary.number, undefined]);
});

it.each([{ relationship: 'gift' }, { _summary: 'count' }, { identifier: cast.father.number }])(
  'warns of an incomplete list whatever the filter: %o',
  async (filter) => {
    expect((await as().relatives(cast.childOfProtected.number, filter)).notices).toEqual([
      'relations-incomplete',
    ]);
  },
);

it('does not confirm a guess at who a shielded party is', async () => {
  const guess = (identifier, caller?) => as(caller).relatives(cast.childOfProtected.number, { identifier });
  const [right, wrong] = [await guess(cast.protectedMother.number), await guess(cast.fortrolig.number)];
  expect([right.matches, right.text]).toEqual([[], wrong.text]);
  expect((await guess(cast.protectedMother.number, 'clinician-full')).matches).toHaveLength(1);
  expect((await as().search('RelatedPerson', { identifier: cast.protectedMother.number })).body.total).toBe(
    0,
  );
});

it('stops giving a relation by its id when the other party becomes protected', async () => {
  const [mother] = (await as().relatives(cast.child.number)).matches;
  sandbox.register.protect(cast.mother.number);
  expect((await as().get(`/fhir/RelatedPerson/${mother.id}`)).refusal).toBe(
    '404 not-found relation-not-found',
  );
});

it("fails when a relative's level cannot be fetched", async () => {
  sandbox.register.setFault({ kind: 'down', after: 1 });
  expect((await as().relatives(cast.child.number)).refusal).toBe('503 transient register-unavailable');
});

it("finds by the other party through that party's own relations, and warns", async () => {
  const { matches, notices } = await as().search('RelatedPerson', { identifier: cast.mother.number });
  const { id } = await as().person(cast.child.number);
  expect([matches.map(({ patient }) => patient.reference), notices]).toEqual([
    [`Person/${id}`],
    ['no-reverse-look-up'],
  ]);
});

it('names a guardian and a party without a number, and gives past relations on request', async () => {
  const guardian = (await as().relatives(cast.ward.number, { relationship: 'voksen' })).matches[0];
  expect(guardian).toMatchObject({
    identifier: [{ value: cast.guardian.number }],
    name: [{ given: ['TONE'] }],
  });
  expect(valueAt(guardian.relationship[0], 'gd-guardianship', 'personalScope')).toBe(true);
  const { matches } = await as().relatives(cast.mother.number, { 'include-history': 'true' });
  expect(matches[1]).toMatchObject({
    name: [{ given: ['GRETA'] }],
    birthDate: '1957-03-03',
    gender: 'female',
  });
  expect(summary(matches).at(-1)).toEqual([cast.father.number, 'gift']);
  expect((await as().relatives(cast.mother.number)).numbers).not.toContain(cast.father.number);
});

it('needs the legal-basis scope, also for _revinclude', async () => {
  const answers = [
    await as('clinician').relatives(cast.child.number),
    await as('clinician').persons({ identifier: cast.child.number, _revinclude: 'RelatedPerson:patient' }),
  ];
  expect(answers.map(({ refusal }) => refusal)).toEqual(Array(2).fill('403 forbidden scope-missing'));
  expect(sandbox.register.calls).toEqual([]);
  expect((await as().search('RelatedPerson', 'relationship=gift')).refusal).toBe(
    '400 required too-few-criteria',
  );
});

it.each([[{ ansvar: 'mor' }], [['garbled']], [[{ ansvar: 'mor', erGjeldende: 'true' }]]])(
  'warns of an incomplete list when the register sends %j for parental responsibility',
  async (foreldreansvar) => {
    const document = buildPerson({ fields: { foreldreansvar } });
    sandbox.register.add(document);
    expect((await as().relatives(numberOf(document))).notices).toEqual(['relations-incomplete']);
  },
);
