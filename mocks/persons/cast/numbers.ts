/** People with a D-nummer or a former number. */
import { current, past } from '../entries.js';
import { syntheticNumber } from '../numbers.js';
import { at, identity, member, open, street } from './member.js';

export const numbers = {
  dNumber: member(
    'Has a D-nummer, a foreign id, a DUF number, a passport and a residence permit, and no residence.',
    identity('Agnieszka', 'Testowska', 'kvinne', '1992-06-03', 'dNummer'),
    {
      citizenship: 'POL',
      fields: {
        oppholdsadresse: [
          open({
            vegadresse: street(at('Sesongveien', 2, ['6002', 'Ålesund', '1508'])),
            oppholdsadressedato: '2024-04-02',
          }),
        ],
        identitetsgrunnlag: [current({ identitetsgrunnlagstatus: 'kontrollert' })],
        utenlandskPersonidentifikasjon: [
          current({
            identifikasjonsnummer: 'TEST-920603-1',
            identifikasjonsnummertype: 'taxIdentificationNumber',
            utstederland: 'POL',
          }),
        ],
        utlendingsmyndighetenesIdentifikasjonsnummer: [
          current({
            identifikasjonsnummer: '209900000101',
            identifikasjonsnummertype: 'utlendingsmyndighetenesIdentifikasjonsnummer',
            utstederland: 'NOR',
          }),
        ],
        legitimasjonsdokument: [
          current({
            identifikasjonsdokumenttype: 'pass',
            identifikasjonsdokumentnummer: 'TEST0000001',
            utstederland: 'POL',
            utstedernavn: 'Urząd Testowy',
            gyldigFra: '2022-01-10',
            gyldigTil: '2032-01-10',
            dokumentkontroll: {
              dokumentkontrollstatus: 'godkjent',
              dokumentkontrolltidspunkt: '2024-04-02T10:15:00+02:00',
            },
          }),
        ],
        opphold: [
          current({ oppholdstillatelse: 'midlertidig', oppholdFra: '2024-04-01', oppholdTil: '2029-04-01' }),
        ],
      },
    },
  ),
  dNumberReplaced: member(
    'Moved to Norway and got a fødselsnummer. His old D-nummer still finds him.',
    identity('Mateo', 'Ejemplo', 'mann', '1990-07-09'),
    {
      citizenship: 'ESP',
      formerNumbers: [syntheticNumber({ birthDate: '1990-07-09', sex: 'mann', kind: 'dNummer', serial: 0 })],
      address: at('Nykomlingsgata', 5, ['4611', 'Kristiansand S', '4204'], { movedOn: '2022-09-01' }),
      fields: {
        status: [current({ status: 'bosatt' }, '2022-09-01'), past(current({ status: 'midlertidig' }))],
        innflytting: [
          current({ fraflyttingsland: 'ESP', fraflyttingsstedIUtlandet: 'Valencia' }, '2022-09-01'),
        ],
      },
    },
  ),
  merged: member(
    'Was registered twice. The number of the duplicate finds the record that survived.',
    identity('Dag', 'Dobbeltsen', 'mann', '1980-02-02'),
    {
      formerNumbers: [syntheticNumber({ birthDate: '1980-02-03', sex: 'mann', serial: 0 })],
      address: at('Tvillingveien', 22, ['2317', 'Hamar', '3403']),
    },
  ),
};
