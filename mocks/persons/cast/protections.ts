/** People whose address is protected. */
import { current, past } from '../entries.js';
import { at, home, identity, member, street } from './member.js';

export const protections = {
  fortrolig: member(
    'Protected as fortrolig (code 7). The address needs the protected-address right.',
    identity('Hanne', 'Skjulstad', 'kvinne', '1979-11-02'),
    { protection: 'fortrolig', address: at('Skjulesvingen', 8, ['2609', 'Lillehammer', '3405']) },
  ),
  strengtFortrolig: member(
    "Protected as strengt fortrolig (code 6). Only the police's box is given, though old homes are graded open.",
    identity('Tor', 'Dekknes', 'mann', '1976-01-19'),
    {
      protection: 'strengtFortrolig',
      fields: {
        bostedsadresse: [
          past(home(at('Dekkbakken', 21, ['8006', 'Bodø', '1804'])), '2023-04-12'),
          past(home(at('Tåkeveien', 5, ['8514', 'Narvik', '1806'], { movedOn: '2011-03-01' }))),
        ],
      },
    },
  ),
  fortroligOldOpenAddress: member(
    'Fortrolig, with an earlier home that is still graded open. That is withheld too.',
    identity('Randi', 'Lunkenberg', 'kvinne', '1987-08-25'),
    {
      protection: 'fortrolig',
      fields: {
        bostedsadresse: [
          home(at('Stillestien', 4, ['4836', 'Arendal', '4203'], { grading: 'fortrolig' })),
          past(home(at('Åpenveien', 17, ['3717', 'Skien', '4003'], { movedOn: '2012-05-01' }))),
        ],
      },
    },
  ),
  clientAddress: member(
    'Not protected, but his stay at an institution is graded klientadresse and withheld without a mark.',
    identity('Petter', 'Klientsen', 'mann', '1993-04-06'),
    {
      address: at('Hjemveien', 6, ['1606', 'Fredrikstad', '3107']),
      fields: {
        oppholdsadresse: [
          current({
            adressegradering: 'klientadresse',
            vegadresse: street(at('Institusjonsveien', 40, ['2212', 'Kongsvinger', '3401'])),
            oppholdsadressedato: '2024-10-01',
          }),
        ],
      },
    },
  ),
};
