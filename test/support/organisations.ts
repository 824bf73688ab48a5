import { isOrganisationNumber } from '../../src/person/organisation-number.js';

/** Invented numbers with right check digits. */
export const threeHundredClinics = Array.from({ length: 4000 }, (_, i) => String(311000000 + i))
  .filter(isOrganisationNumber)
  .slice(0, 300);
