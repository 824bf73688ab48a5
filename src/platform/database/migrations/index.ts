import type { Engine } from '../engine.js';
import type { Db } from '../tables.js';
import { lookUps } from './0001-look-ups.js';
import { sfm } from './0002-sfm.js';
import { idNumbers } from './0003-id-numbers.js';
import { auditKinds } from './0004-audit-kinds.js';
import { largePoints } from './0005-large-points.js';
import { forgottenProofs } from './0006-forgotten-proofs.js';
import { watchLists } from './0007-watch-lists.js';
import { recordedOrganisations } from './0008-recorded-organisations.js';
import { sfmNames } from './0009-sfm-names.js';
import { auditUpkeep } from './0010-audit-upkeep.js';
import { officerSummary } from './0011-officer-summary.js';

/** In order. A released migration is never edited: add another. */
export const MIGRATIONS: Readonly<Record<string, (trx: Db, engine: Engine) => Promise<void>>> = {
  '0001-look-ups': lookUps,
  '0002-sfm': sfm,
  '0003-id-numbers': idNumbers,
  '0004-audit-kinds': auditKinds,
  '0005-large-points': largePoints,
  '0006-forgotten-proofs': forgottenProofs,
  '0007-watch-lists': watchLists,
  '0008-recorded-organisations': recordedOrganisations,
  '0009-sfm-names': sfmNames,
  '0010-audit-upkeep': auditUpkeep,
  '0011-officer-summary': officerSummary,
};
