import { addresses } from './cast/addresses.js';
import { deaths } from './cast/deaths.js';
import { families } from './cast/families.js';
import type { CastMember } from './cast/member.js';
import { names } from './cast/names.js';
import { numbers } from './cast/numbers.js';
import { ordinary } from './cast/ordinary.js';
import { protections } from './cast/protections.js';
import { staff } from './cast/staff.js';
import { unusualRecords } from './cast/unusual-records.js';
import type { PersonDocument } from './document.js';

const members = {
  ordinary,
  ...protections,
  ...addresses,
  ...numbers,
  ...deaths,
  ...unusualRecords,
  ...names,
  ...families,
  ...staff,
};

export type CastName = keyof typeof members;

/** The invented people that a sandbox starts with. The console and the docs list them from here. */
export const cast: Readonly<Record<CastName, CastMember>> = members;

export const castDocuments: readonly PersonDocument[] = Object.values(cast).map(({ document }) => document);
