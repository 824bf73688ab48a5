import { beforeEach, describe, expect, it } from 'vitest';
import { buildPerson, cast, numberOf } from '../../mocks/testing/index.js';
import { client, extensions, useSandbox, valueAt } from '../support/fhir.js';

const sandbox = useSandbox();
const as = (caller = 'clinic') => client(sandbox.as(caller));
beforeEach(() => sandbox.reset());

const open = (content) => [{ erGjeldende: true, adressegradering: 'ugradert', ...content }];
const poststed = { postnummer: '5003', poststedsnavn: 'BERGEN' };
const street = (adressenavn, more = {}) => ({
  vegadresse: { adressenavn, adressenummer: { husnummer: '2', husbokstav: 'B' }, poststed, ...more },
});
const abroad = { adressenavn: 'Sagogatan 4', postkode: '111 22', byEllerStedsnavn: 'Stockholm' };
const HOME = 'Prøveveien 1\n0150 OSLO';

function added(fields, spec = {}) {
  const document = buildPerson({ ...spec, fields });
  sandbox.register.add(document);
  return numberOf(document);
}

describe.each(['Person', 'Patient'])('the address to post to, on a %s', (type) => {
  async function labels(identifier, caller = 'clinic') {
    const more = { 'include-history': 'true', active: 'true,false' };
    const [{ address = [] }] = (await as(caller).search(type, { identifier, ...more })).matches;
    return address.filter((each) => valueAt(each, 'post-to')).map(({ text }) => text);
  }

  it.each([
    ['the residence, when there is no other', {}, HOME],
    ['a stay before the residence', { oppholdsadresse: open(street('Hybelen')) }, 'Hybelen 2B\n5003 BERGEN'],
    [
      'an address abroad before a stay, with its country',
      {
        oppholdsadresse: open(street('Hybelen')),
        postadresseIUtlandet: open({ utenlandskAdresse: { ...abroad, landkode: 'SE' } }),
      },
      'Sagogatan 4\n111 22 Stockholm\nSWEDEN',
    ],
    [
      "a contact address before all, with the box's owner",
      {
        postadresse: open({ postboksadresse: { postbokseier: 'Eventyr AS', postboks: '95', poststed } }),
        postadresseIUtlandet: open({ utenlandskAdresse: { ...abroad, landkode: 'SE' } }),
      },
      'Eventyr AS\nPostboks 95\n5003 BERGEN',
    ],
    [
      "c/o, and then the farm's name",
      { bostedsadresse: open(street('Dalen', { coAdressenavn: 'Ola Vert', adressetilleggsnavn: 'Øvre' })) },
      'c/o Ola Vert\nØvre\nDalen 2B\n5003 BERGEN',
    ],
    [
      'free-form lines that hold the town, once',
      { postadresse: open({ postadresseIFrittFormat: { adresselinje: ['Kaia', '5003 Bergen'], poststed } }) },
      'Kaia\n5003 Bergen',
    ],
    [
      'not one without a postcode',
      { postadresse: open({ postadresseIFrittFormat: { adresselinje: ['Ukjent'] } }) },
      HOME,
    ],
    ['not one abroad without a country', { postadresseIUtlandet: open({ utenlandskAdresse: abroad }) }, HOME],
    ['not a past one', { postadresse: open({ ...street('Før'), erGjeldende: false }) }, HOME],
    [
      'one in which a line break cannot add a line',
      { bostedsadresse: open(street('Ny\nlinje')) },
      'Ny linje 2B\n5003 BERGEN',
    ],
  ])('is %s', async (_, fields, label) => {
    expect(await labels(added(fields))).toEqual([label]);
  });

  it("is the police's box with its owner, for someone who is strengt fortrolig", async () => {
    expect(await labels(cast.strengtFortrolig.number)).toEqual(['SOT 6\nPostboks 2094 Vika\n0125 OSLO']);
  });

  it('is chosen among the addresses that the caller may see', async () => {
    const number = added({
      oppholdsadresse: open({ ...street('Klinikken'), adressegradering: 'klientadresse' }),
    });
    expect(await labels(number)).toEqual([HOME]);
    expect(await labels(number, 'clinician-protected')).toEqual(['Klinikken 2B\n5003 BERGEN']);
  });

  it('is none for the dead, the void, the shielded and those with no fixed home', async () => {
    const postadresse = open(street('Etterlatt'));
    for (const number of [
      added({ postadresse }, { diedOn: '2024-01-02' }),
      added({ postadresse }, { status: 'opphoert' }),
      cast.fortrolig.number,
      cast.unknownResidence.number,
    ])
      expect(await labels(number)).toEqual([]);
  });
});

describe.each(['Person', 'Patient'])('a list of numbers, on %s', (type) => {
  const asked = ({ body }) =>
    body.entry
      .filter(({ search }) => search.mode === 'match')
      .map(({ search }) => extensions(search, 'asked-identifier').map((each) => each.valueIdentifier.value));
  const [first, second, third] = [cast.ordinary.number, cast.postBox.number, cast.wife.number];
  const WITH_MISTAKES = [first, '14838500074', '1483850007', third, '14838500075'].join();

  it('says which numbers each entry answers, on every page, when two are one person', async () => {
    sandbox.register.merge(second, first);
    const page = await as().search(type, { identifier: [second, first, third].join(), _count: '1' });
    expect(asked(page).map((numbers) => numbers.toSorted())).toEqual([[first, second].sort()]);
    expect(asked(await as().get(page.next))).toEqual([[third]]);
  });

  it('is refused with every bad position, and no number', async () => {
    const { status, text } = await as().search(type, { identifier: WITH_MISTAKES });
    expect(status).toBe(400);
    expect(text).toContain('Each of values 2, 5 of identifier');
    expect(text).toContain('Value 3 of identifier');
    expect(text).not.toMatch(/\d{10}/);
  });

  it('is answered for the good numbers when lenient, with the bad ones reported', async () => {
    const answer = await as().search(type, { identifier: WITH_MISTAKES }, { prefer: 'handling=lenient' });
    expect(asked(answer)).toEqual([[first], [third]]);
    expect(answer.notices).toContain('values-skipped');
    expect(answer.text).toContain('Each of values 2, 5 of identifier');
  });

  it('is refused even when lenient if no number is good, since nobody was asked for', async () => {
    const answer = await as().search(type, { identifier: '1,2' }, { prefer: 'handling=lenient' });
    expect(answer.status).toBe(400);
  });
});
