/** People with other addresses than a street. */
import { past, poststed } from '../entries.js';
import { at, identity, member, open } from './member.js';

export const addresses = {
  cadastralAddress: member(
    'Lives on a farm with a cadastral number and no street.',
    identity('Sverre', 'Gardsprøve', 'mann', '1958-07-12'),
    {
      fields: {
        bostedsadresse: [
          open({
            matrikkeladresse: {
              matrikkelnummer: { kommunenummer: '3434', gaardsnummer: 901, bruksnummer: 4, festenummer: 0 },
              undernummer: 2,
              adressetilleggsnavn: 'Øvre Prøvegard',
              bruksenhetsnummer: 'H0101',
              bruksenhetstype: 'bolig',
              coAdressenavn: 'Gudrun Gardsprøve',
              poststed: poststed('2686', 'Lom'),
            },
            flyttedato: '1990-05-01',
            naerAdresseIdentifikatorFraMatrikkelen: '900000002',
          }),
        ],
      },
    },
  ),
  unknownResidence: member(
    'Has no fixed home. The register knows only the municipality.',
    identity('Roy', 'Vandrestad', 'mann', '1971-12-01'),
    { fields: { bostedsadresse: [open({ ukjentBosted: { bostedskommune: '0301' } })] } },
  ),
  postBox: member('Has post sent to a post box.', identity('Berit', 'Boksrud', 'kvinne', '1963-03-29'), {
    address: at('Brevstien', 3, ['9008', 'Tromsø', '5501']),
    fields: {
      postadresse: [
        open({
          postboksadresse: {
            postbokseier: 'Boksrud Prøvefirma',
            postboks: '412',
            poststed: poststed('9254', 'Tromsø'),
          },
        }),
        past(
          open({
            vegadresse: {
              adressenavn: 'Postgangen',
              adressenummer: { husnummer: '2' },
              coAdressenavn: 'Prøvehuset',
              poststed: poststed('9008', 'Tromsø'),
            },
          }),
        ),
      ],
    },
  }),
  freeFormAddress: member(
    'Has a postal address in free text.',
    identity('Unni', 'Fritekst', 'kvinne', '1955-10-16'),
    {
      address: at('Linjeveien', 11, ['4006', 'Stavanger', '1103']),
      fields: {
        postadresse: [
          open({
            postadresseIFrittFormat: {
              adresselinje: ['C/O PRØVEHJEMMET', 'AVDELING 2', 'LINJEVEIEN 90'],
              poststed: poststed('4006', 'Stavanger'),
            },
          }),
        ],
      },
    },
  ),
  stayAbroad: member(
    'Lives in Norway and stays abroad. An earlier stay had no known address.',
    identity('Eirik', 'Utenriksen', 'mann', '1989-09-22'),
    {
      address: at('Reiseveien', 19, ['3015', 'Drammen', '3301']),
      fields: {
        oppholdsadresse: [
          open({
            utenlandskAdresse: {
              coAdressenavn: 'Beispiel GmbH',
              adressenavn: 'Musterstraße 12',
              bygning: 'Haus C',
              etasjenummer: '3',
              boenhet: '31',
              postboks: 'Postfach 77',
              postkode: '10115',
              byEllerStedsnavn: 'Berlin',
              distriktsnavn: 'Mitte',
              region: 'Berlin',
              landkode: 'DE',
            },
            oppholdsadressedato: '2024-08-15',
            oppholdAnnetSted: 'utenriks',
          }),
          past(
            open({ adressenErUkjent: true, oppholdsadressedato: '2009-01-05', oppholdAnnetSted: 'militaer' }),
          ),
        ],
      },
    },
  ),
};
