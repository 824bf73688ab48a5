import type { Part } from './person-record.js';

/** The parts of a person, other than their relations, that only a caller with a legal basis is given. */
export const CONFIDENTIAL_PARTS: readonly Part[] = [
  'foedselINorge',
  'opphold',
  'utenlandskPersonidentifikasjon',
  'utlendingsmyndighetenesIdentifikasjonsnummer',
  'legitimasjonsdokument',
  'brukAvSamiskSpraak',
  'bibehold',
];
