/** One person's record can name another, who has a protection and a place in the audit log of their own. */
import { describe, expect, it } from 'vitest';
import { buildPerson, cast, numberOf, syntheticNumber } from '../../mocks/testing/index.js';
import { recordsOf } from '../support/audit.js';
import { hasProfiles, profileFaults, r4Faults } from '../support/conformance.js';
import { client, useSandbox, valueAt } from '../support/fhir.js';

const withProfiles = hasProfiles();
const LEGAL = { scopes: ['person.read', 'person.legal-basis'] };
const described = { personnavn: { fornavn: 'STEN', etternavn: 'SANNESEN' }, foedselsdato: '1981-05-30' };
const MASKED = [
  { url: 'fregIsFake', valueBoolean: true },
  {
    url: 'identityUnknown',
    _valueBoolean: {
      extension: [{ url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'masked' }],
    },
  },
];

const behind = (number?: string, more = {}) => ({
  falskIdentitet: { erFalsk: true, rettIdentitetVedIdentifikasjonsnummer: number, ...more },
});
const estate = (contacts) => ({
  kontaktinformasjonForDoedsbo: [
    {
      erGjeldende: true,
      skifteform: 'annet',
      attestutstedelsesdato: '2024-01-02',
      adresse: { adresselinje: ['Arvestien 1'], postnummer: '0560', poststedsnavn: 'OSLO' },
      ...contacts,
    },
  ],
});

describe.each(['freg', 'persontjenesten'] as const)('through %s', (registry) => {
  const sandbox = useSandbox({ registry });

  async function ask(caller, fields, more = {}) {
    const document = buildPerson({ fields });
    sandbox.register.add(document);
    const answer = await client(sandbox.as(caller)).persons({ identifier: numberOf(document), ...more });
    const [person] = answer.matches;
    expect(r4Faults(person)).toEqual([]);
    if (withProfiles) expect(profileFaults(person)).toEqual([]);
    const others = (await recordsOf(sandbox, answer))
      .filter(({ subject }) => subject !== numberOf(document))
      .map(({ reason, subject }) => [reason, subject]);
    const flag = person.modifierExtension?.[0];
    const identity = flag?.extension.filter(({ url }) => url !== 'fregMetadata');
    return { text: answer.text, flag, identity, others };
  }

  it.each([
    ['a number, without a legal basis', 'clinic', behind(cast.ordinary.number)],
    [
      'a description, without a legal basis',
      'clinic',
      behind(undefined, { rettIdentitetVedOpplysninger: described }),
    ],
    ['being unknown, without a legal basis', 'clinic', behind(undefined, { rettIdentitetErUkjent: true })],
    ['a strengtFortrolig person', 'clinician-full', behind(cast.strengtFortrolig.number)],
    [
      'a fortrolig person who is also described',
      LEGAL,
      behind(cast.fortrolig.number, { rettIdentitetVedOpplysninger: described }),
    ],
    ['a number that the register does not know', LEGAL, behind(syntheticNumber())],
    [
      'an unreadable number',
      LEGAL,
      behind(undefined, {
        rettIdentitetVedIdentifikasjonsnummer: {},
        rettIdentitetVedOpplysninger: described,
      }),
    ],
    ['nothing', LEGAL, behind()],
    [
      'that of a shielded person',
      LEGAL,
      {
        ...behind(cast.ordinary.number),
        adressebeskyttelse: [{ erGjeldende: true, graderingsnivaa: 'fortrolig' }],
      },
    ],
  ])('masks a true identity in the same way when it is %s', async (_, caller, fields) => {
    const { identity, others } = await ask(caller, fields);
    expect(identity).toEqual(MASKED);
    expect(others).toEqual([]);
  });

  it('masks it in XML too', async () => {
    const { text } = await client(sandbox.as('clinic')).persons({
      identifier: cast.falseIdentity.number,
      _format: 'xml',
    });
    expect(text).toMatch(/"identityUnknown"><valueBoolean><extension [^>]*><valueCode value="masked"/);
    expect(text).not.toContain('EXEMPELSSON');
  });

  it.each([
    [LEGAL, cast.ordinary.number],
    ['clinician-full', cast.fortrolig.number],
  ])('gives %o a true identity that it may see, and records that person', async (caller, number) => {
    const { flag, others } = await ask(caller, behind(number), { _elements: 'name' });
    expect(valueAt(flag, 'identifier')).toBe(number);
    expect(others).toEqual([['named-as-true-identity', number]]);
  });

  it('says that the true identity is unknown when the register does', async () => {
    const { flag } = await ask(LEGAL, behind(undefined, { rettIdentitetErUkjent: true }));
    expect(valueAt(flag, 'identityUnknown')).toBe(true);
  });

  it('records each role that someone has in what was sent', async () => {
    const { number } = cast.ordinary;
    const fields = { ...behind(number), ...estate({ person: { foedselsEllerDNummer: number } }) };
    const [asTrue, asContact] = ['true-identity', 'estate-contact'].map((role) => [
      `named-as-${role}`,
      number,
    ]);
    expect((await ask(LEGAL, fields)).others).toEqual([asTrue, asContact]);
    expect((await ask(LEGAL, fields, { _elements: 'name' })).others).toEqual([asTrue]);
    expect((await ask('clinic', fields)).others).toEqual([asContact]);
  });

  it.each([
    ['nobody', undefined, true],
    ['a shielded person', { foedselsEllerDNummer: cast.fortrolig.number }, false],
    ['an unreadable person', cast.fortrolig.number, false],
  ])(
    "gives or withholds an estate's address whole when its lawyer stands beside %s",
    async (_, person, isGiven) => {
      const { text } = await ask('clinic', estate({ person, advokat: { personnavn: described.personnavn } }));
      expect(text.includes('Arvestien')).toBe(isGiven);
    },
  );

  it('neither names nor records the ends of a parental responsibility that lies between two others', async () => {
    const [ansvarlig, ansvarssubjekt] = [cast.father.number, cast.child.number];
    const foreldreansvar = [{ erGjeldende: true, ansvar: 'far', ansvarlig, ansvarssubjekt }];
    const { text, others } = await ask(LEGAL, { foreldreansvar }, { _revinclude: 'RelatedPerson:patient' });
    expect(text).toContain('"resourceType":"RelatedPerson"');
    expect(text).toContain('relations-incomplete');
    for (const number of [ansvarlig, ansvarssubjekt]) expect(text).not.toContain(number);
    expect(others).toEqual([]);
  });

  it('stars out an identity number in free text, and leaves other digits', async () => {
    const { number } = cast.strengtFortrolig;
    const adresselinje = [`v/ ${number.slice(0, 6)} ${number.slice(6)}`, 'Ref 99999999999'];
    const postadresse = [
      {
        erGjeldende: true,
        adressegradering: 'ugradert',
        aarsak: `Meldt av ${number}`,
        postadresseIFrittFormat: { adresselinje },
      },
    ];
    const { text } = await ask(LEGAL, { postadresse });
    expect(text).not.toMatch(new RegExp(`${number.slice(0, 6)} ?${number.slice(6)}`));
    for (const kept of ['v/ ***********', 'Meldt av ***********', 'Ref 99999999999'])
      expect(text).toContain(kept);
  });
});
