/**
 * The table in docs/disclosure.md, written out a second time as a function from a register document to what
 * a caller may learn of it. Whatever this drops is withheld. It must import nothing from src/, or a mistake
 * there would be excused here.
 */

export interface Rights {
  legalBasis: boolean;
  protectedAddress: boolean;
}

/** What our own agreement with the register lets us have. */
export interface Access {
  confidentialParts: boolean;
  protectedAddresses: boolean;
}

export function rightsOf({ scopes, user }): Rights {
  const isStrongUser = user !== undefined && String(user.securityLevel ?? 4) === '4';
  return {
    legalBasis: scopes.includes('person.legal-basis'),
    protectedAddress: scopes.includes('person.protected-address') && isStrongUser,
  };
}

const LEVELS = ['ugradert', 'klientadresse', 'fortrolig', 'strengtFortrolig'];
const METADATA = ['erGjeldende', 'gyldighetstidspunkt', 'opphoerstidspunkt', 'ajourholdstidspunkt'];
const READ_AS_ACTIVE = ['midlertidig', 'ikkeBosatt', 'forsvunnet', 'foedselsregistrert'];
const HOLDERS = ['ansvarlig', 'ansvarssubjekt'];

/** Stands for a field that the register may add one day, at the top or inside an entry. */
export const NEW_FIELD = 'nyttFelt';

const isCurrent = (entry) => entry.erGjeldende !== false;
const known = (level) => (LEVELS.includes(level) ? level : 'strengtFortrolig');
const keep = (entry, wanted: (key: string) => boolean) =>
  Object.fromEntries(Object.entries(entry).filter(([key]) => wanted(key)));
const only = (entry, ...keys: string[]) => keep(entry ?? {}, (key) => keys.includes(key));
const without = (entry, ...keys: string[]) => keep(entry, (key) => !keys.includes(key));

export const numbersOf = (person): string[] =>
  (person.identifikasjonsnummer ?? []).map((entry) => entry.foedselsEllerDNummer);

function levelOf(person) {
  const levels = (person.adressebeskyttelse ?? []).filter(isCurrent).map((e) => known(e.graderingsnivaa));
  return LEVELS.findLast((level) => levels.includes(level)) ?? 'ugradert';
}

// A row gives what may be seen of one entry, or false.

const open = (entry) => entry;
const openIfCurrent = (entry, { shielded }) => (!shielded || isCurrent(entry)) && entry;
const unlessShielded = (entry, { shielded }) => !shielded && entry;
const onLegalBasis = (entry, { shielded, legalBasis }) => !shielded && legalBasis && entry;

function birth(entry, sight) {
  const placeless = without(entry, 'foedested', 'foedekommuneINorge', 'foedeland');
  return openIfCurrent(sight.shielded ? placeless : entry, sight);
}

function status(entry, sight) {
  const isMasked = !sight.legalBasis && READ_AS_ACTIVE.includes(entry.status);
  return openIfCurrent(isMasked ? { ...entry, status: 'aktiv' } : entry, sight);
}

function falseIdentity(entry, sight) {
  const number = entry.rettIdentitetVedIdentifikasjonsnummer;
  const nameless = without(entry, 'rettIdentitetVedIdentifikasjonsnummer', 'rettIdentitetVedOpplysninger');
  if (sight.shielded || !sight.legalBasis)
    return openIfCurrent(without(nameless, 'rettIdentitetErUkjent'), sight);
  return number !== undefined && sight.isShielded(number) ? nameless : entry;
}

function estateContact(entry, { shielded, isShielded }) {
  return !shielded && !(entry.person && isShielded(entry.person.foedselsEllerDNummer)) && entry;
}

function address(entry, { shielded, level, protectedAddress }) {
  const own = known(entry.adressegradering);
  const grade = own === 'ugradert' && level === 'klientadresse' ? level : own;
  const isGiven = grade === 'ugradert' || (grade !== 'strengtFortrolig' && protectedAddress);
  return !shielded && isGiven && { ...entry, adressegradering: grade };
}

function postalAddress(entry, sight) {
  if (!sight.shielded) return address(entry, sight);
  const isForwardingBox =
    entry.adressegradering === 'ugradert' &&
    isCurrent(entry) &&
    /^ *s *o *t *6 *$/i.test(entry.postboksadresse?.postbokseier ?? '');
  const postboksadresse = { ...entry.postboksadresse, postbokseier: 'SOT 6' };
  return isForwardingBox && { ...only(entry, 'adressegradering', 'erGjeldende'), postboksadresse };
}

const familyTie = (party: string) => (entry, sight) =>
  (entry[party] === undefined || !sight.isShielded(entry[party])) && onLegalBasis(entry, sight);

function responsibility(entry, { shielded, legalBasis, isShielded, own }) {
  if (!legalBasis || (shielded && !isCurrent(entry))) return false;
  const others = HOLDERS.map((key) => entry[key]).filter((number) => number && !own.includes(number));
  if (!shielded && !others.some(isShielded)) return entry;
  // The role includes which end of the responsibility the person is at.
  const ownEnds = HOLDERS.filter((key) => own.includes(entry[key]));
  return only(entry, ...METADATA, 'ansvar', ...ownEnds);
}

function guardianship(entry, { shielded, legalBasis, isShielded }) {
  if (!legalBasis || (shielded && !isCurrent(entry))) return false;
  const number = entry.verge?.foedselsEllerDNummer;
  if (!shielded && (number === undefined || !isShielded(number))) return entry;
  const verge = only(entry.verge, 'omfang', 'tjenesteomraade', 'omfangetErInnenPersonligOmraade');
  return { ...without(entry, 'embete', 'kilde', 'aarsak'), verge };
}

/** Only a protected person's label has the metadata of the entry behind it. */
function protection(entry, { level }) {
  const isBehindLabel = isCurrent(entry) && known(entry.graderingsnivaa) === level;
  return isBehindLabel && LEVELS.indexOf(level) > 1 && without(entry, 'graderingsnivaa');
}

const ROWS = {
  adressebeskyttelse: protection,
  identifikasjonsnummer: open,
  navn: openIfCurrent,
  kjoenn: openIfCurrent,
  foedsel: birth,
  doedsfall: openIfCurrent,
  statsborgerskap: openIfCurrent,
  falskIdentitet: falseIdentity,
  status,
  innflytting: unlessShielded,
  utflytting: unlessShielded,
  identitetsgrunnlag: unlessShielded,
  kontaktinformasjonForDoedsbo: estateContact,
  bostedsadresse: address,
  deltBosted: address,
  oppholdsadresse: address,
  postadresse: postalAddress,
  postadresseIUtlandet: address,
  preferertKontaktadresse: address,
  foedselINorge: onLegalBasis,
  opphold: onLegalBasis,
  utenlandskPersonidentifikasjon: onLegalBasis,
  utlendingsmyndighetenesIdentifikasjonsnummer: onLegalBasis,
  legitimasjonsdokument: onLegalBasis,
  brukAvSamiskSpraak: onLegalBasis,
  bibehold: onLegalBasis,
  familierelasjon: familyTie('relatertPerson'),
  sivilstand: familyTie('relatertVedSivilstand'),
  foreldreansvar: responsibility,
  vergemaalEllerFremtidsfullmakt: guardianship,
};

/** Returns the function that gives all that a caller may learn of one person in this population. */
export function viewOf(population: object[], rights: Rights, access: Access) {
  const shields = (level: string) =>
    level === 'strengtFortrolig' ||
    (level === 'fortrolig' && !(rights.protectedAddress && access.protectedAddresses));
  const inTheOpen = new Set(population.filter((person) => !shields(levelOf(person))).flatMap(numbersOf));
  const isShielded = (number) => !inTheOpen.has(number);

  return (person) => {
    const level = levelOf(person);
    const sight = { ...rights, level, shielded: shields(level), isShielded, own: numbersOf(person) };
    const dropped = sight.legalBasis && !sight.shielded ? [NEW_FIELD] : [NEW_FIELD, 'kilde', 'aarsak'];
    const fields = Object.entries(person).flatMap(([field, entries]) => {
      const given = [entries ?? []].flat().flatMap((entry) => ROWS[field]?.(entry, sight) || []);
      return given.length > 0 ? [[field, given.map((entry) => without(entry, ...dropped))]] : [];
    });
    return { label: level === 'klientadresse' ? 'ugradert' : level, ...Object.fromEntries(fields) };
  };
}
