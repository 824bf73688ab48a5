/** People who have left, never existed, or are only partly known. */
import { current, past, personName } from '../entries.js';
import { syntheticNumber } from '../numbers.js';
import { at, home, identity, member, open } from './member.js';

export const unusualRecords = {
  emigrated: member(
    'Has emigrated, has postal addresses abroad, and kept her Norwegian citizenship.',
    identity('Line', 'Fjernheim', 'kvinne', '1977-04-24'),
    {
      status: 'utflyttet',
      fields: {
        bostedsadresse: [
          past(
            home(at('Avreisegata', 9, ['5527', 'Haugesund', '1106'], { movedOn: '2001-02-01' })),
            '2016-07-01',
          ),
        ],
        utflytting: [
          current({
            tilflyttingsland: 'CAN',
            tilflyttingsstedIUtlandet: 'Halifax',
            utflyttingsdato: '2016-07-01',
          }),
        ],
        postadresseIUtlandet: [
          open({
            utenlandskAdresse: {
              adressenavn: '120 Sample Street',
              postkode: 'B3H 0A0',
              byEllerStedsnavn: 'Halifax',
              region: 'Nova Scotia',
              landkode: 'CA',
            },
          }),
          past(
            open({
              utenlandskAdresseIFrittFormat: {
                adresselinje: ['C/O EXAMPLE LODGE', '5 TRIAL ROAD'],
                postkode: 'B2Y 0A0',
                byEllerStedsnavn: 'DARTMOUTH',
                landkode: 'CA',
              },
            }),
          ),
        ],
        statsborgerskap: [
          current({ statsborgerskap: 'NOR', ervervsdato: '1977-04-24' }),
          current({ statsborgerskap: 'CAN', ervervsdato: '2021-10-05' }),
        ],
        bibehold: [current({ bibeholdstatus: 'harBibehold', datoForBibehold: '2019-03-11' })],
      },
    },
  ),
  voided: member(
    'An identity that was voided. It has a number and a status, and no name, birth or address.',
    identity('Ingen', 'Ingen', 'mann', '2002-02-06'),
    {
      status: 'opphoert',
      address: null,
      fields: {
        identifikasjonsnummer: [
          current({
            status: 'opphoert',
            foedselsEllerDNummer: syntheticNumber({ birthDate: '2002-02-06', sex: 'mann', serial: 0 }),
            identifikatortype: 'foedselsnummer',
          }),
        ],
        navn: null,
        kjoenn: null,
        foedsel: null,
        statsborgerskap: null,
      },
    },
  ),
  falseIdentity: member(
    'A false identity, with what is known of the true one. It is never hidden.',
    identity('Frank', 'Påfunn', 'mann', '1983-08-13'),
    {
      status: 'opphoert',
      address: null,
      fields: {
        falskIdentitet: current({
          erFalsk: true,
          rettIdentitetVedOpplysninger: {
            personnavn: personName('Sten', 'Exempelsson'),
            foedselsdato: '1981-05-30',
            kjoenn: 'mann',
            statsborgerskap: ['SWE'],
          },
        }),
      },
    },
  ),
  birthYearOnly: member(
    'Is stateless, and only her year of birth is known.',
    { ...identity('Amina', 'Mithal', 'kvinne', '1962-01-01'), birthDate: '1962' },
    {
      citizenship: 'XXX',
      address: at('Årstallsveien', 30, ['2815', 'Gjøvik', '3407']),
      fields: {
        foedsel: [current({ foedselsaar: '1962', foedeland: 'SOM' })],
        identitetsgrunnlag: [current({ identitetsgrunnlagstatus: 'ikkeKontrollert' })],
      },
    },
  ),
};
