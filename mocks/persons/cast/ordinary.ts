/** The person whom most examples use. */
import { current, past, personName } from '../entries.js';
import { at, home, identity, member, open, street } from './member.js';

const ingrid = identity('Ingrid', 'Testdal', 'kvinne', '1985-03-14');

export const ordinary = member(
  'An ordinary resident, with an old address and an old name in her history.',
  ingrid,
  {
    fields: {
      navn: [
        current({ ...personName('Ingrid', 'Testdal'), aarsak: 'Navneendring' }, '2015-06-20'),
        past(current(personName('Ingrid', 'Utkastmo'), '1985-03-14')),
      ],
      foedsel: [
        current({
          foedselsaar: '1985',
          foedselsdato: '1985-03-14',
          foedested: 'Bergen',
          foedekommuneINorge: '4601',
          foedeland: 'NOR',
        }),
      ],
      foedselINorge: [current({ foedselsinstitusjonsnavn: 'Prøveklinikken', rekkefoelgenummer: 11 })],
      statsborgerskap: [current({ statsborgerskap: 'NOR', ervervsdato: '1985-03-14' })],
      identitetsgrunnlag: [current({ identitetsgrunnlagstatus: 'kontrollert' })],
      bostedsadresse: [
        open(
          {
            vegadresse: {
              ...street(at('Prøveveien', 14, ['0150', 'Oslo', '0301'], { letter: 'B' })),
              bruksenhetsnummer: 'H0203',
              adressekode: '90001',
              adressetilleggsnavn: 'Prøvegården',
            },
            flyttedato: '2019-08-01',
            aarsak: 'Flytting',
            adresseIdentifikatorFraMatrikkelen: '900000001',
            grunnkrets: 104,
            stemmekrets: 3,
            skolekrets: 7,
            kirkekrets: 2,
          },
          '2019-08-01',
        ),
        past(
          home(at('Gamle Testvei', 3, ['5003', 'Bergen', '4601'], { movedOn: '2008-01-15' })),
          '2019-08-01',
        ),
      ],
    },
  },
);
