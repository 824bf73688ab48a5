/**
 * The fields of a register document, after Folkeregisteret's information model. It is written apart from the
 * service's own reader, and a test holds the two together: what a file may hold, the service keeps.
 */
import { DateTime } from 'luxon';
import { hasValidDigits, isSynthetic } from '../numbers.js';

export type Form =
  | { kind: 'value'; accepts(value: unknown): boolean; expected: string }
  /** The register adds codes now and then, so an unknown one is refused only if the list is `closed`. */
  | { kind: 'code'; codes: readonly string[]; closed: boolean }
  | { kind: 'list'; item: Form }
  | Shape
  /** A field of the register's that the service does not read. */
  | { kind: 'unread' };

export interface Shape {
  kind: 'object';
  fields: Record<string, Form>;
  /** Of each group of fields, at least one must be there. */
  needs: string[][];
}

const value = (expected: string, accepts: (value: unknown) => boolean): Form => ({
  kind: 'value',
  expected,
  accepts,
});
const isText = (given: unknown): given is string | number => ['string', 'number'].includes(typeof given);
const matching = (expected: string, pattern: RegExp): Form =>
  value(expected, (given) => isText(given) && pattern.test(String(given)));
const codes = (words: string, closed = false): Form => ({ kind: 'code', codes: words.split(' '), closed });
const list = (item: Form): Form => ({ kind: 'list', item });
const object = (fields: Shape['fields'], ...needs: string[]): Shape => ({
  kind: 'object',
  fields,
  needs: needs.map((group) => group.split('|')),
});
const all = (form: Form, names: string): Shape['fields'] =>
  Object.fromEntries(names.split(' ').map((name) => [name, form]));

/** Every month has 28 days, which spares most dates the calendar. */
const isDay = (day: string): boolean =>
  /^[12]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/.test(day) ||
  (/^[12]\d{3}-\d\d-\d\d$/.test(day) && DateTime.fromISO(day, { zone: 'utc' }).isValid);
const TIME_OF_DAY = /^T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?(Z|[+-](0\d|1[0-3]):[0-5]\d)$/;

const unread: Form = { kind: 'unread' };
const text = value('text', isText);
const texts = (names: string): Shape['fields'] => all(text, names);
const flag = value('true or false, without quotes', (given) => typeof given === 'boolean');
const integer = value(
  'a whole number, without quotes',
  (given) => typeof given === 'number' && (given | 0) === given,
);
const date = value('a date such as 2024-01-31', (given) => typeof given === 'string' && isDay(given));
const timestamp = value(
  'a timestamp such as 2024-01-31T12:00:00+01:00',
  (given) => typeof given === 'string' && isDay(given.slice(0, 10)) && TIME_OF_DAY.test(given.slice(10)),
);
const fourDigits = matching('four digits, as a string', /^\d{4}$/);
const country = matching('a country code such as NOR', /^[A-Z]{3}$/);
export const identityNumber = value(
  'a number of 11 digits with a possible date and right check digits, as a string',
  (given) => typeof given === 'string' && isSynthetic(given) && hasValidDigits(given),
);

const sex = codes('kvinne mann', true);
const grade = codes('ugradert klientadresse fortrolig strengtFortrolig', true);
const role = codes('mor far medmor barn soesken ektefelleEllerPartner doedfoedtBarn');

const metadata = {
  erGjeldende: flag,
  ...all(timestamp, 'ajourholdstidspunkt gyldighetstidspunkt opphoerstidspunkt'),
  ...texts('kilde aarsak'),
};

/** For the few fields whose entries count as current unless they say otherwise. */
const entry = (fields: Shape['fields'], ...needs: string[]): Shape =>
  object({ ...metadata, ...fields }, ...needs);
const entries = (fields: Shape['fields'], ...needs: string[]): Form =>
  list(entry(fields, 'erGjeldende', ...needs));

const nameParts = texts('fornavn mellomnavn etternavn');
const name = object(nameParts);
const unregistered = object({ navn: name, foedselsdato: date, kjoenn: sex, statsborgerskap: country });
const described = object({
  personnavn: name,
  foedselsdato: date,
  kjoenn: sex,
  statsborgerskap: list(country),
});
const foreignNumbers = entries({
  ...texts('identifikasjonsnummer identifikasjonsnummertype'),
  utstederland: country,
});
const organisation = texts('organisasjonsnavn organisasjonsnummer');

const poststed = object({ postnummer: fourDigits, poststedsnavn: text });
const dwelling = {
  ...texts('adressetilleggsnavn bruksenhetsnummer coAdressenavn'),
  bruksenhetstype: codes('bolig annetEnnBolig fritidsbolig ikkeGodkjentBolig unummerertBruksenhet'),
  poststed,
};
const vegadresse = object({
  ...dwelling,
  ...texts('adressenavn adressekode'),
  kommunenummer: fourDigits,
  adressenummer: object(texts('husnummer husbokstav')),
});
const matrikkeladresse = object({
  ...dwelling,
  matrikkelnummer: object({
    kommunenummer: fourDigits,
    ...all(integer, 'gaardsnummer bruksnummer festenummer'),
  }),
  undernummer: integer,
});
const utenlandskAdresse = object(
  texts(
    'landkode coAdressenavn adressenavn bygning etasjenummer boenhet postboks postkode byEllerStedsnavn distriktsnavn region',
  ),
);
const adresselinje = list(text);
const inCadastre = texts('adresseIdentifikatorFraMatrikkelen');
const homeDetails = { ...inCadastre, naerAdresseIdentifikatorFraMatrikkelen: text };
const homes = { vegadresse, matrikkeladresse, ukjentBosted: object({ bostedskommune: fourDigits }) };

/** An address has a grade, and one of the `forms` that say where it is. */
const addresses = (forms: Shape['fields'], details: Shape['fields'] = {}): Form =>
  entries(
    { ...forms, ...details, adressegradering: grade },
    'adressegradering',
    Object.keys(forms).join('|'),
  );

export const PERSON = object({
  identifikasjonsnummer: list(
    entry(
      {
        foedselsEllerDNummer: identityNumber,
        identifikatortype: codes('foedselsnummer dNummer', true),
        status: codes('iBruk opphoert', true),
      },
      'foedselsEllerDNummer',
    ),
  ),
  adressebeskyttelse: list(entry({ graderingsnivaa: grade }, 'graderingsnivaa')),
  doedsfall: entry({ doedsdato: date }),
  falskIdentitet: entry(
    {
      ...all(flag, 'erFalsk rettIdentitetErUkjent'),
      rettIdentitetVedIdentifikasjonsnummer: identityNumber,
      rettIdentitetVedOpplysninger: described,
    },
    'erFalsk',
  ),
  status: entries(
    {
      status: codes(
        'bosatt utflyttet forsvunnet doed opphoert foedselsregistrert midlertidig inaktiv ikkeBosatt aktiv',
        true,
      ),
    },
    'status',
  ),
  navn: entries({ ...nameParts, forkortetNavn: text, originaltNavn: name }, 'fornavn|etternavn'),
  kjoenn: entries({ kjoenn: sex }, 'kjoenn'),
  foedsel: entries(
    {
      foedselsaar: matching('a year such as 1985', /^[12]\d{3}$/),
      foedselsdato: date,
      ...texts('foedested foedekommuneINorge foedeland'),
    },
    'foedselsdato|foedselsaar',
  ),
  foedselINorge: entries({ foedselsinstitusjonsnavn: text, rekkefoelgenummer: integer }),
  statsborgerskap: entries({ statsborgerskap: country, ervervsdato: date }, 'statsborgerskap'),
  innflytting: entries({ fraflyttingsland: country, fraflyttingsstedIUtlandet: text }),
  utflytting: entries({ tilflyttingsland: country, tilflyttingsstedIUtlandet: text, utflyttingsdato: date }),
  identitetsgrunnlag: entries({
    identitetsgrunnlagstatus: codes('ingenStatus ikkeKontrollert kontrollert unik'),
  }),
  kontaktinformasjonForDoedsbo: entries({
    skifteform: codes('offentlig annet'),
    attestutstedelsesdato: date,
    adresse: object({ adresselinje, ...texts('postnummer poststedsnavn landkode') }),
    person: object({ foedselsEllerDNummer: identityNumber, personnavn: name, foedselsdato: date }),
    advokat: object({ ...organisation, personnavn: name }),
    organisasjon: object({ ...organisation, kontaktpersonnavn: name }),
  }),

  bostedsadresse: addresses(homes, {
    ...homeDetails,
    flyttedato: date,
    ...all(integer, 'grunnkrets stemmekrets skolekrets kirkekrets'),
  }),
  deltBosted: addresses(homes, { ...homeDetails, ...all(date, 'startdatoForKontrakt sluttdatoForKontrakt') }),
  oppholdsadresse: addresses(
    {
      vegadresse,
      matrikkeladresse,
      utenlandskAdresse,
      adressenErUkjent: flag,
      oppholdAnnetSted: codes('militaer utenriks paaSvalbard pendler'),
    },
    { ...inCadastre, oppholdsadressedato: date },
  ),
  postadresse: addresses(
    {
      vegadresse,
      postboksadresse: object({ ...texts('postboks postbokseier'), poststed }),
      postadresseIFrittFormat: object({ adresselinje, poststed }),
    },
    inCadastre,
  ),
  postadresseIUtlandet: addresses({
    utenlandskAdresse,
    utenlandskAdresseIFrittFormat: object({ adresselinje, ...texts('postkode byEllerStedsnavn landkode') }),
  }),
  preferertKontaktadresse: entries({
    adressegradering: grade,
    valg: codes('bostedsadresse oppholdsadresse postadresse postadresseIUtlandet'),
    kontaktadresseIFrittFormat: object({ adresselinje, landkode: text }),
  }),

  opphold: entries({
    oppholdstillatelse: codes('midlertidig permanent opplysningMangler'),
    ...all(date, 'oppholdFra oppholdTil'),
  }),
  utenlandskPersonidentifikasjon: foreignNumbers,
  utlendingsmyndighetenesIdentifikasjonsnummer: foreignNumbers,
  legitimasjonsdokument: entries({
    ...texts('identifikasjonsdokumenttype identifikasjonsdokumentnummer utstedernavn'),
    ...all(date, 'gyldigFra gyldigTil'),
    utstederland: country,
    dokumentkontroll: object({ dokumentkontrollstatus: text, dokumentkontrolltidspunkt: timestamp }),
  }),
  brukAvSamiskSpraak: entries({ spraak: list(codes('nordsamisk soersamisk lulesamisk')) }),
  bibehold: entries({
    bibeholdstatus: codes('harBibehold harIkkeLengerBibehold norskStatsborgerTrengerIkkeBibehold'),
    datoForBibehold: date,
  }),

  familierelasjon: entries(
    {
      ...all(role, 'relatertPersonsRolle minRolleForPerson'),
      relatertPerson: identityNumber,
      relatertPersonUtenFolkeregisteridentifikator: unregistered,
    },
    'relatertPersonsRolle|minRolleForPerson',
  ),
  sivilstand: entries(
    {
      sivilstand: codes(
        'uoppgitt ugift gift enkeEllerEnkemann skilt separert registrertPartner separertPartner skiltPartner gjenlevendePartner',
      ),
      sivilstandsdato: date,
      relatertVedSivilstand: identityNumber,
      ...texts('myndighet kommune sted utland'),
    },
    'sivilstand',
  ),
  foreldreansvar: entries(
    {
      ansvar: codes('felles mor far medmor andre ukjent'),
      ...all(identityNumber, 'ansvarlig ansvarssubjekt'),
      ...all(unregistered, 'ansvarligUtenIdentifikator ansvarssubjektUtenIdentifikator'),
      ansvarligOrganisasjon: text,
    },
    'ansvar',
  ),
  vergemaalEllerFremtidsfullmakt: entries({
    vergemaaltype: codes(
      'ensligMindreaarigAsylsoeker ensligMindreaarigFlyktning voksen midlertidigForVoksen mindreaarig midlertidigForMindreaarig forvaltningUtenforVergemaal stadfestetFremtidsfullmakt',
    ),
    embete: text,
    verge: object({
      foedselsEllerDNummer: identityNumber,
      navn: name,
      navnFoedselsdato: described,
      omfang: codes(
        'utlendingssakerPersonligeOgOekonomiskeInteresser personligeOgOekonomiskeInteresser oekonomiskeInteresser personligeInteresser',
      ),
      omfangetErInnenPersonligOmraade: flag,
      tjenesteomraade: unread,
    }),
  }),

  ...all(
    unread,
    'rettsligHandleevne fratattRettsligHandleevne forholdTilSametingetsValgmanntall oppholdPaaSvalbard',
  ),
});
