import { ADDRESS_KINDS } from '../person/address-record.js';
import { CONFIDENTIAL_PARTS } from '../person/confidential-parts.js';
import type { Part } from '../person/person-record.js';

/** What our own agreement with the register gives us. */
export interface RegisterAccess {
  /** Relations, and the other parts that need a legal basis. */
  readonly confidentialParts: boolean;
  /** Addresses graded `fortrolig`. */
  readonly protectedAddresses: boolean;
}

/** A caller's rights, as the policy sees them. */
export interface Rights {
  readonly legalBasis: boolean;
  readonly protectedAddress: boolean;
  readonly access: RegisterAccess;
}

/** The part of a caller that rights are worked out from. */
interface Holder {
  readonly scopes: ReadonlySet<string>;
  readonly user?: { readonly securityLevel: string };
}

/** Rights that were worked out from a caller. The seal takes nothing else, and a lint rule lets only `viewerOf` make one. */
export class Viewer implements Rights {
  readonly #holder: Holder;
  readonly access: RegisterAccess;

  constructor(holder: Holder, access: RegisterAccess) {
    this.#holder = holder;
    this.access = access;
  }

  get legalBasis(): boolean {
    return this.#holder.scopes.has('person.legal-basis');
  }

  get protectedAddress(): boolean {
    return this.#holder.scopes.has('person.protected-address') && this.#holder.user?.securityLevel === '4';
  }
}

const OPEN_PARTS: readonly Part[] = [
  'navn',
  'kjoenn',
  'foedsel',
  'doedsfall',
  'status',
  'statsborgerskap',
  'falskIdentitet',
  'innflytting',
  'utflytting',
  'identitetsgrunnlag',
  'kontaktinformasjonForDoedsbo',
  ...ADDRESS_KINDS,
];

const WITH_LEGAL_BASIS: readonly Part[] = [...OPEN_PARTS, ...CONFIDENTIAL_PARTS];

const WITH_RELATIONS: readonly Part[] = [
  ...WITH_LEGAL_BASIS,
  'familierelasjon',
  'sivilstand',
  'foreldreansvar',
  'vergemaalEllerFremtidsfullmakt',
];

/** We fetch nothing confidential that the caller may not see or has not asked for. */
export function partsFor(viewer: Rights, { relations }: { readonly relations: boolean }): readonly Part[] {
  if (!viewer.legalBasis || !viewer.access.confidentialParts) return OPEN_PARTS;
  return relations ? WITH_RELATIONS : WITH_LEGAL_BASIS;
}
