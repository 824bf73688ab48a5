/** The dead, with each kind of contact for the estate. */
import type { Entry, PersonDocument } from '../document.js';
import { current, personName, poststed } from '../entries.js';
import { at, identity, member } from './member.js';
import { ordinary } from './ordinary.js';

const estate = (contact: Entry, skifteform: string, line: string): PersonDocument => ({
  kontaktinformasjonForDoedsbo: [
    current({
      skifteform,
      attestutstedelsesdato: '2024-11-20',
      adresse: { adresselinje: [line], ...poststed('0150', 'Oslo'), landkode: 'NOR' },
      ...contact,
    }),
  ],
});

export const deaths = {
  dead: member(
    'Is dead and has no current address. A lawyer is the contact for the estate.',
    identity('Alf', 'Hvilestad', 'mann', '1936-05-08'),
    {
      diedOn: '2024-10-30',
      address: at('Minneveien', 1, ['3110', 'Tønsberg', '3905']),
      fields: estate(
        {
          advokat: {
            personnavn: personName('Vera', 'Paragraf'),
            organisasjonsnavn: 'ADVOKATFIRMAET PRØVE AS',
            organisasjonsnummer: '311000055',
          },
        },
        'offentlig',
        'Paragrafgata 10',
      ),
    },
  ),
  deadWithPrivateContact: member(
    'Is dead. The contact for the estate is Ingrid Testdal, whose own protection counts.',
    identity('Gerd', 'Utkastmo', 'kvinne', '1944-01-27'),
    {
      diedOn: '2024-09-12',
      address: at('Gamle Testvei', 3, ['5003', 'Bergen', '4601']),
      fields: estate({ person: { foedselsEllerDNummer: ordinary.number } }, 'annet', 'Prøveveien 14B'),
    },
  ),
  deadWithOrganisationContact: member(
    'Is dead. The contact for the estate is an organisation.',
    identity('Solveig', 'Arvesen', 'kvinne', '1939-12-19'),
    {
      diedOn: '2024-08-04',
      address: at('Arvestien', 15, ['1530', 'Moss', '3103']),
      fields: estate(
        {
          organisasjon: {
            organisasjonsnavn: 'PRØVESKIFTE AS',
            organisasjonsnummer: '311000063',
            kontaktpersonnavn: personName('Rolf', 'Bobestyrer'),
          },
        },
        'annet',
        'Skifteplassen 4',
      ),
    },
  ),
};
