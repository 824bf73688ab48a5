/** People who are related to each other. */
import type { Entry, PersonDocument } from '../document.js';
import { current, past, personName, relative, responsibility } from '../entries.js';
import { at, identity, member, open, street, type Identity } from './member.js';

const mother = identity('Marit', 'Eksempelrud', 'kvinne', '1984-05-21');
const father = identity('Henrik', 'Eksempelrud', 'mann', '1982-10-09');
const child = identity('Emil', 'Eksempelrud', 'mann', '2018-04-17');
const protectedMother = identity('Silje', 'Skjermvik', 'kvinne', '1991-07-30');
const childOfProtected = identity('Nora', 'Skjermvik', 'kvinne', '2020-02-11');
const ward = identity('Oddvar', 'Fiktivstad', 'mann', '1941-11-23');
const guardian = identity('Tone', 'Fiktivstad', 'kvinne', '1969-06-18');
const husband = identity('Geir', 'Parsen', 'mann', '1966-02-27');
const wife = identity('Liv', 'Parsen', 'kvinne', '1968-08-08');

const mothersHome = at('Eksempelstien', 12, ['7030', 'Trondheim', '5001'], { movedOn: '2017-06-01' });
const fathersHome = at('Mønstergata', 7, ['7043', 'Trondheim', '5001'], { movedOn: '2023-02-01' });
const hiddenHome = at('Lønnlia', 9, ['6413', 'Molde', '1506'], { movedOn: '2023-09-15' });
const couplesHome = at('Parallellveien', 2, ['3211', 'Sandefjord', '3907']);

const sharedCustody = [mother, father].map(({ number }) => responsibility('felles', number, child.number));
const soleCustody = responsibility('mor', protectedMother.number, childOfProtected.number);

const marriedTo = ({ number }: Identity): PersonDocument => ({
  sivilstand: [
    current({
      sivilstand: 'gift',
      sivilstandsdato: '1994-06-25',
      myndighet: 'DEN_NORSKE_KIRKE',
      kommune: '3907',
      sted: 'Prøvekirken',
      utland: 'NOR',
      relatertVedSivilstand: number,
    }),
    past(current({ sivilstand: 'ugift' })),
  ],
  familierelasjon: [relative(number, 'ektefelleEllerPartner', 'ektefelleEllerPartner')],
});

const divorcedFrom = ({ number }: Identity): Entry[] => [
  current({ sivilstand: 'skilt', sivilstandsdato: '2024-03-01' }),
  past(current({ sivilstand: 'gift', sivilstandsdato: '2014-08-16', relatertVedSivilstand: number })),
];

export const families = {
  mother: member("Emil's mother. Divorced, with shared custody.", mother, {
    address: mothersHome,
    fields: {
      sivilstand: divorcedFrom(father),
      familierelasjon: [
        relative(child.number, 'barn', 'mor'),
        current({
          relatertPersonUtenFolkeregisteridentifikator: {
            navn: personName('Greta', 'Exempelgren'),
            foedselsdato: '1957-03-03',
            kjoenn: 'kvinne',
            statsborgerskap: 'SWE',
          },
          relatertPersonsRolle: 'mor',
          minRolleForPerson: 'barn',
        }),
      ],
      foreldreansvar: sharedCustody.slice(0, 1),
    },
  }),
  father: member("Emil's father. Divorced, with shared custody.", father, {
    address: fathersHome,
    fields: {
      sivilstand: divorcedFrom(mother),
      familierelasjon: [relative(child.number, 'barn', 'far')],
      foreldreansvar: sharedCustody.slice(1),
    },
  }),
  child: member('Lives with his mother, and has a shared residence with his father.', child, {
    address: { ...mothersHome, movedOn: child.birthDate },
    fields: {
      deltBosted: [
        open({
          vegadresse: street(fathersHome),
          startdatoForKontrakt: '2023-02-01',
          sluttdatoForKontrakt: '2036-04-17',
        }),
      ],
      familierelasjon: [relative(mother.number, 'mor', 'barn'), relative(father.number, 'far', 'barn')],
      foreldreansvar: sharedCustody,
    },
  }),
  protectedMother: member('Fortrolig, with sole responsibility for her daughter Nora.', protectedMother, {
    protection: 'fortrolig',
    address: hiddenHome,
    fields: {
      familierelasjon: [relative(childOfProtected.number, 'barn', 'mor')],
      foreldreansvar: [soleCustody],
    },
  }),
  childOfProtected: member(
    'Not protected herself. Her mother Silje is, and is given by role only.',
    childOfProtected,
    {
      address: at('Bestemorsveien', 13, ['6509', 'Kristiansund N', '1505']),
      fields: {
        familierelasjon: [relative(protectedMother.number, 'mor', 'barn')],
        foreldreansvar: [soleCustody],
      },
    },
  ),
  husband: member('Married to Liv.', husband, { address: couplesHome, fields: marriedTo(wife) }),
  wife: member('Married to Geir.', wife, { address: couplesHome, fields: marriedTo(husband) }),
  ward: member('An adult under guardianship.', ward, {
    address: at('Omsorgstunet', 1, ['7713', 'Steinkjer', '5006']),
    fields: {
      vergemaalEllerFremtidsfullmakt: [
        current({
          vergemaaltype: 'voksen',
          embete: 'statsforvalterenITroendelag',
          verge: {
            foedselsEllerDNummer: guardian.number,
            navn: personName(guardian.givenName, guardian.familyName),
            omfang: 'personligeOgOekonomiskeInteresser',
            omfangetErInnenPersonligOmraade: true,
            tjenesteomraade: [{ vergeTjenestevirksomhet: 'kommune', vergeTjenesteoppgave: 'helseOgOmsorg' }],
          },
        }),
      ],
    },
  }),
  guardian: member("Oddvar's guardian. Only his record says so.", guardian, {
    address: at('Vergeveien', 18, ['7600', 'Levanger', '5037']),
  }),
};
