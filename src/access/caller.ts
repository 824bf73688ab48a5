/** In a token each scope is `<audience>/<name>`. */
export const SCOPES = [
  'person.read',
  'person.legal-basis',
  'person.protected-address',
  'person.watch',
  'audit.read',
  'sfm.provision',
] as const;

export type Scope = (typeof SCOPES)[number];

export interface Login {
  /** Absent when the token's `pid` is not a fødselsnummer or D-nummer that we accept. */
  readonly number?: string;
  readonly securityLevel?: string;
  readonly hprNumber?: string;
  readonly name?: string;
  readonly givenName?: string;
  readonly middleName?: string;
  readonly familyName?: string;
}

/** What a verified token says. It is enough to audit a refusal by, and gives no rights until it is authorised. */
export interface Identity {
  readonly issuer: string;
  readonly tokenId?: string;
  readonly clientId: string;
  readonly clientName?: string;
  readonly scopes: ReadonlySet<Scope>;
  /** `orgnr_parent`, the legal entity. */
  readonly organisation?: string;
  readonly childOrganisation?: string;
  readonly supplier?: string;
  /** Absent on a machine token. */
  readonly user?: Login;
  /** From the trust framework's attestation. Logged, and never a source of rights. */
  readonly purposeOfUse?: string;
  readonly decisionRef?: string;
  /** The configured SFM-id claims that the token has, unchecked. */
  readonly sfmClaims: Readonly<Record<string, unknown>>;
}

export interface User extends Login {
  readonly number: string;
  readonly securityLevel: '4';
}

/** An identity that has met the requirement of its route. */
export interface Caller extends Identity {
  readonly kind: 'caller';
  /** Those of the token's scopes that the organisation has a right to. */
  readonly scopes: ReadonlySet<Scope>;
  readonly organisation: string;
  readonly user?: User;
}

/** Whoever runs one of the operator's commands. They have no token and no scopes, and see only what is open. */
export interface Operator {
  readonly kind: 'operator';
  /** Stands where a caller's client id does, in the audit log and in what they store. */
  readonly clientId: 'operator';
  /** Who they are, in their own words. */
  readonly name: string;
  /** The case or ticket that asked for the work. */
  readonly reference?: string;
  /** The organisation whose log should show the work. */
  readonly organisation?: string;
}

/** On whose behalf work is done. */
export type Principal = Caller | Operator;

/** What a route asks of its callers. */
export interface Requirement {
  readonly scopes: readonly Scope[];
  /** Machine tokens are refused. */
  readonly user?: boolean;
}
