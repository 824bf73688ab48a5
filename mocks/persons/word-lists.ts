/**
 * The words that generated people are made of. The towns are real; names and addresses are combined at
 * random.
 */

export const words = (text: string): string[] => text.trim().split(/\s+/);

export const GIVEN_NAMES = {
  kvinne: words(`
    Anne Inger Kari Marit Ingrid Liv Eva Berit Astrid Bjørg Hilde Anna Solveig Marianne Randi Ida Nina Maria
    Elisabeth Kristin Bente Heidi Silje Hanne Gerd Linda Tone Tove Elin Anita Wenche Ragnhild Camilla Ellen
    Nora Emma Sara Sofie Åse Øydis Máret Fatima Aleksandra Oksana Linh Amal`),
  mann: words(`
    Jan Per Bjørn Ole Lars Kjell Knut Arne Svein Thomas Hans Geir Tor Morten Terje Odd Erik Martin Andreas
    John Anders Rune Trond Tore Daniel Jon Kristian Christian Marius Tom Harald Olav Stian Magnus Jakob Emil
    Noah Håkon Øystein Pål Ánte Mohammad Piotr Andrius Minh Ali`),
};

export const PATRONYMS = words(`
  Hansen Johansen Olsen Larsen Andersen Pedersen Nilsen Kristiansen Christiansen Jensen Karlsen Johnsen
  Pettersen Eriksen Jacobsen Jakobsen Halvorsen Sørensen Jørgensen Sæther Nguyen Kowalski Ahmed Gaup`);

/** Joined into farm names, which are both family names and street names. */
export const STEMS = words(`
  Ask Berg Bjørk Bratt Bø Eik Elve Fager Fjell Foss Furu Gran Grøn Hassel Haug Hegg Holm Høy Kirke Kvern
  Lang Lind Lyng Løv Mo Myr Nord Ny Rogn Rød Sand Skog Sol Stein Stor Strand Sør Vest Øst Ås`);
export const FAMILY_ENDINGS = words(
  'bakken berg dal eng gård haug heim land li lund nes rud stad sæter vik vold',
);
export const STREET_ENDINGS = words('veien vegen gata stien bakken lia svingen tunet');

/** Postal code, town and municipality. Repeats make the large towns likelier. */
export const PLACES = [
  ...['0170', '0273', '0368', '0478', '0560', '0668', '0956', '1187'].map(
    (code) => [code, 'Oslo', '0301'] as const,
  ),
  ...['5003', '5032', '5063'].map((code) => [code, 'Bergen', '4601'] as const),
  ...['7030', '7043'].map((code) => [code, 'Trondheim', '5001'] as const),
  ...['4006', '4021'].map((code) => [code, 'Stavanger', '1103'] as const),
  ['1337', 'Sandvika', '3201'],
  ['1606', 'Fredrikstad', '3107'],
  ['2000', 'Lillestrøm', '3205'],
  ['2317', 'Hamar', '3403'],
  ['2609', 'Lillehammer', '3405'],
  ['3015', 'Drammen', '3301'],
  ['3110', 'Tønsberg', '3905'],
  ['3717', 'Skien', '4003'],
  ['4611', 'Kristiansand S', '4204'],
  ['6002', 'Ålesund', '1508'],
  ['6413', 'Molde', '1506'],
  ['8006', 'Bodø', '1804'],
  ['9008', 'Tromsø', '5501'],
  ['9510', 'Alta', '5601'],
  ['9730', 'Karasjok', '5610'],
] as const;

export const COUNTRIES = words('POL POL LTU SWE SWE DNK DEU UKR ROU GBR IND PHL');
