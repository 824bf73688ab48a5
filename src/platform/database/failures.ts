/** The codes of the databases, of the network and of our own drivers, in words for an operator. */

const CERTIFICATE =
  "the server's certificate is not trusted: name its issuer's file with sslrootcert in the URL";
const NO_HOST = 'the host name is not known';
const NO_ROUTE = 'the host cannot be reached';
const LOST = 'the connection was lost';
const NOT_MIGRATED = 'a table or column is missing: check DATABASE_URL, and run freg-fhir db migrate';
const NO_SPACE = 'the disk is full';
const NOT_WRITABLE = 'this user may not write to the file or its folder';

/** A PostgreSQL code that is not listed gets the words of its class, which is its first two characters. */
const WORDS: Readonly<Record<string, string>> = {
  '08': 'the server or its pooler refused or lost the connection',
  '22': 'a value does not fit its column',
  '22021': 'a text holds a character that PostgreSQL cannot store, such as NUL',
  '22P05': "a text holds a character that the database's encoding lacks: it must be UTF8",
  '23': 'a row breaks a constraint of its table',
  '25006': 'the database is read-only, or a standby',
  '25P03': 'a transaction stood idle for too long',
  '28000': 'the role does not exist, may not log in, or is not let in from this host by pg_hba.conf',
  '28P01': 'the user name or the password is wrong',
  '3D000': 'the server has no database of that name',
  '3F000': 'the role has no schema that it may use',
  '40': 'a transaction was rolled back in favour of another',
  '42501': 'the role lacks a right: freg-fhir doctor names what serve needs',
  '42703': NOT_MIGRATED,
  '42P01': NOT_MIGRATED,
  '42P07': 'a table or index that a migration makes is there already',
  '53': 'the server is out of memory or another resource',
  '53100': NO_SPACE,
  '53300': 'the server or its pooler allows no more connections',
  '55P03': 'a lock was not freed in time',
  '57': 'the server is starting or stopping, or its administrator ended the connection',
  '57014': 'a statement took too long, or was cancelled',
  '58': 'the server could not read or write its files',
  P0001: 'a trigger refused the change',
  XX: 'the server found an internal error or damaged data',

  ECONNREFUSED: 'nothing listens at that host and port',
  ECONNRESET: LOST,
  EPIPE: LOST,
  ENOTFOUND: NO_HOST,
  EAI_AGAIN: NO_HOST,
  EHOSTUNREACH: NO_ROUTE,
  ENETUNREACH: NO_ROUTE,
  ETIMEDOUT: NO_ROUTE,
  DEPTH_ZERO_SELF_SIGNED_CERT: CERTIFICATE,
  SELF_SIGNED_CERT_IN_CHAIN: CERTIFICATE,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: CERTIFICATE,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: CERTIFICATE,
  CERT_HAS_EXPIRED: "the server's certificate has expired",
  ERR_TLS_CERT_ALTNAME_INVALID: "the server's certificate is for another host name",
  ERR_INVALID_URL: 'the URL is not well formed: in a password, write # as %23, / as %2F and ? as %3F',

  EACCES: NOT_WRITABLE,
  ENOENT: 'a file or socket that the URL names does not exist',
  ENOSPC: NO_SPACE,
  EROFS: 'the file system is read-only',
  SQLITE_BUSY: 'another process keeps the file locked',
  SQLITE_CANTOPEN: 'the file cannot be opened',
  SQLITE_CORRUPT: 'the file is damaged',
  SQLITE_FULL: NO_SPACE,
  SQLITE_IOERR: 'the disk failed, or is full',
  SQLITE_NOTADB: 'the file is not a SQLite database',
  SQLITE_READONLY: NOT_WRITABLE,

  CONNECTION_LOST: LOST,
  NO_ANSWER: 'the server did not answer in time',
  NO_FREE_CONNECTION: 'every connection stayed busy for too long',
  NO_PASSWORD: 'the server asks for a password, and the URL has none: set PGPASSWORD',
  NO_TLS: 'the URL asks for TLS, and the server does not offer it',
  TLS_REQUIRED: 'the server asks for TLS: add sslmode=verify-full to the URL',
  POOLER_MODE: 'the pooler allows no transactions: set its pool_mode to transaction',
  POOLER_PARAMETER: 'the pooler refuses a parameter in the URL or in PGOPTIONS',
};

/** `pg` gives its own errors no code, and PgBouncer gives all of its own the same one. Their messages tell them apart. */
const CODES_BY_MESSAGE: readonly (readonly [RegExp, string])[] = [
  [/password must be a/, 'NO_PASSWORD'],
  [/authentication failed/i, '28P01'],
  [/^no such user/, '28000'],
  [/^no such database|^database .* does not exist/, '3D000'],
  [/^no more connections/, '53300'],
  [/does not support SSL/, 'NO_TLS'],
  [/^SSL required/, 'TLS_REQUIRED'],
  [/statement pooling/, 'POOLER_MODE'],
  [/^unsupported startup parameter/, 'POOLER_PARAMETER'],
  [/^timeout exceeded when trying to connect|^query_wait_timeout/, 'NO_FREE_CONNECTION'],
  [/timeout/, 'NO_ANSWER'],
  [/^Connection terminated|not queryable/, 'CONNECTION_LOST'],
];

/** The message is only matched and never passed on, since it can quote keys and values. */
export function codeByMessage(error: unknown): string | undefined {
  if (!(error instanceof Error) || ('code' in error && error.code !== '08P01')) return undefined;
  return CODES_BY_MESSAGE.find(([pattern]) => pattern.test(error.message))?.[1];
}

export function inWords(code: string): string {
  // SQLite adds a third part to a code, to say more exactly what failed.
  const general = /^[0-9A-Z]{5}$/.test(code) ? code.slice(0, 2) : code.split('_', 2).join('_');
  const words = WORDS[code] ?? WORDS[general];
  return words === undefined ? code : `${code} (${words})`;
}

/** The database answers, but is not set up so that this release and this role can use it. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
  readonly fault: string;
  readonly remedy: string;

  /** `fault` goes on from "The database". */
  constructor(fault: string, remedy: string) {
    super(`The database ${fault}. ${remedy}`);
    this.fault = fault;
    this.remedy = remedy;
  }
}
