/** People whose names are hard to type, search for or show. */
import { current, personName } from '../entries.js';
import { at, identity, member } from './member.js';

export const names = {
  samiLetters: member(
    'Has Sami letters in her name, and uses Northern Sami.',
    identity('Máret Iŋgá', 'Čáhppesđuoŧŧar', 'kvinne', '1996-02-06'),
    {
      address: at('Geahččalangeaidnu', 6, ['9730', 'Karasjok', '5610']),
      fields: { brukAvSamiskSpraak: [current({ spraak: ['nordsamisk'] })] },
    },
  ),
  norwegianLetters: member(
    'Has Ø and Å in his name, which people type in several ways.',
    identity('Bjørn', 'Åsen', 'mann', '1970-01-01'),
    { address: at('Blåbærløkka', 10, ['3510', 'Hønefoss', '3305']) },
  ),
  doubleName: member(
    'Has two given names, a middle name and a hyphenated family name.',
    identity('Kari Anne', 'Prøve-Ås', 'kvinne', '1990-10-10'),
    {
      address: at('Bindestreken', 2, ['1337', 'Sandvika', '3201']),
      fields: {
        navn: [
          current({
            ...personName('Kari Anne', 'Prøve-Ås', 'Sæter'),
            forkortetNavn: 'PRØVE-ÅS KARI ANNE S',
            originaltNavn: personName('Kari-Anne', 'Prøve-Aas', 'Sæther'),
          }),
        ],
      },
    },
  ),
  markupInName: member(
    'Has markup and quotes in name and address, which must stay text wherever they are shown.',
    identity('<b>Bobby</b>', 'O\'Test & "Sønn"', 'mann', '1999-09-19'),
    {
      address: at('<img src=x onerror=alert(1)> gate', 1, ['0150', 'Oslo', '0301'], { careOf: 'A & B "AS"' }),
    },
  ),
};
