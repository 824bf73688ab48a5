/** What Persontjenesten calls each part of the person record, and how its fields become FREG's. */
import type { Part } from '../../person/person-record.js';
import { ADDRESS_PARTS } from './address-parts.js';
import * as codes from './codes.js';
import { entries, entry, isObject, list, object, type Fields, type Translate } from './translation.js';

const nameParts: Fields = { fornavn: 'givenName', mellomnavn: 'middleName', etternavn: 'familyName' };
const name = object(nameParts);
const birthAndSex: Fields = { foedselsdato: 'birthDate', kjoenn: ['gender', codes.sex] };
const unregistered = object({ ...birthAndSex, navn: ['name', name], statsborgerskap: 'citizenship' });
const described = object({
  ...birthAndSex,
  personnavn: ['personName', name],
  statsborgerskap: 'citizenship',
});
const organisation: Fields = {
  organisasjonsnavn: 'organizationName',
  organisasjonsnummer: 'organizationNumber',
};

const foreignNumbers = entries({
  identifikasjonsnummer: 'identificationNumber',
  identifikasjonsnummertype: 'identificationNumberType',
  utstederland: 'issuerCountry',
});

const numberEntries = entries({
  foedselsEllerDNummer: 'identificationNumber',
  identifikatortype: ['identificationNumberType', codes.numberType],
  status: ['status', codes.numberStatus],
});

const isHelpNumber = (number: unknown): boolean =>
  isObject(number) && number.identificationNumberType === 'AlternateIdentificationNumber';

/** Help numbers, which NHN adds, are dropped so that none is taken for the person's current number. */
const nationalNumbers: Translate = (numbers) =>
  numberEntries(Array.isArray(numbers) ? numbers.filter((number) => !isHelpNumber(number)) : numbers);

const protectionEntries = entries({ graderingsnivaa: ['protectionLevel', codes.grade] });

/**
 * A missing protection list counts as strictly confidential, since we cannot tell that the person is
 * unprotected.
 */
const protection: Translate = (levels) =>
  protectionEntries(levels) ?? [{ graderingsnivaa: 'strengtFortrolig' }];

const guardianByNameAndBirth = object({
  ...birthAndSex,
  personnavn: ['name', name],
  statsborgerskap: ({ citizenship }) => (citizenship ? [citizenship] : undefined),
});

const guardian = object({
  foedselsEllerDNummer: 'identificationNumber',
  navn: ['name', name],
  navnFoedselsdato: ({ guardianInformation, nameBirthDate }) =>
    described(guardianInformation) ?? guardianByNameAndBirth(nameBirthDate),
  omfang: ['guardianshipScope', codes.guardianScope],
  omfangetErInnenPersonligOmraade: 'isGuardianshipInPersonalScope',
});

const estateContacts = entries({
  skifteform: ['probateCertificateType', codes.probate],
  attestutstedelsesdato: 'probateCertificateIssueDate',
  adresse: [
    'contactAddress',
    object({
      adresselinje: 'addressLine',
      postnummer: 'postalCode',
      poststedsnavn: 'city',
      landkode: 'countryCode',
    }),
  ],
  person: [
    'person',
    object({
      foedselsEllerDNummer: 'norwegianIdentificationNumber',
      personnavn: ['personName', name],
      foedselsdato: 'birthDate',
    }),
  ],
  advokat: ['lawyer', object({ ...organisation, personnavn: ['personName', name] })],
  organisasjon: ['organization', object({ ...organisation, kontaktpersonnavn: ['contactPersonName', name] })],
});

const PARTS: Readonly<Record<Part, readonly [string, Translate]>> = {
  identifikasjonsnummer: ['norwegianIdentificationNumber', nationalNumbers],
  adressebeskyttelse: ['addressProtection', protection],
  doedsfall: ['death', entry({ doedsdato: 'deceasedDate' })],
  falskIdentitet: [
    'falseIdentity',
    entry({
      erFalsk: 'isFalseIdentity',
      rettIdentitetErUkjent: 'isCorrectIdentityUnknown',
      rettIdentitetVedIdentifikasjonsnummer: 'correctIdentityFromIdentificationNumber',
      rettIdentitetVedOpplysninger: ['correctIdentityFromInformation', described],
    }),
  ],

  status: ['status', entries({ status: ['status', codes.status] })],
  navn: [
    'name',
    entries({ ...nameParts, forkortetNavn: 'shortName', originaltNavn: ['originalName', name] }),
  ],
  kjoenn: ['gender', entries({ kjoenn: ['gender', codes.sex] })],
  foedsel: [
    'birth',
    entries({
      foedselsaar: 'birthYear',
      foedselsdato: 'birthDate',
      foedested: 'birthPlace',
      foedekommuneINorge: 'birthMunicipalityNumber',
      foedeland: 'birthCountry',
    }),
  ],
  // The missing c in `aquiredDate` is NHN's.
  statsborgerskap: ['citizenship', entries({ statsborgerskap: 'countryCode', ervervsdato: 'aquiredDate' })],
  innflytting: [
    'immigrationToNorway',
    entries({ fraflyttingsland: 'immigratedFromCountry', fraflyttingsstedIUtlandet: 'immigratedFromCity' }),
  ],
  utflytting: [
    'emigrationFromNorway',
    entries({
      tilflyttingsland: 'emigratedToCountry',
      tilflyttingsstedIUtlandet: 'emigratedToCity',
      utflyttingsdato: 'emigratedMoveDate',
    }),
  ],
  identitetsgrunnlag: [
    'identityVerification',
    entries({ identitetsgrunnlagstatus: ['identityVerificationStatus', codes.identityControl] }),
  ],
  kontaktinformasjonForDoedsbo: ['residuaryEstateContactInformation', estateContacts],

  ...ADDRESS_PARTS,

  foedselINorge: [
    'birthInNorway',
    entries({ foedselsinstitusjonsnavn: 'organizationName', rekkefoelgenummer: 'multipleBirthNumber' }),
  ],
  opphold: [
    'residencePermit',
    entries({
      oppholdstillatelse: ['residencePermitType', codes.residencePermit],
      oppholdFra: 'stayFrom',
      oppholdTil: 'stayTo',
    }),
  ],
  utenlandskPersonidentifikasjon: ['foreignPersonIdentificationNumber', foreignNumbers],
  utlendingsmyndighetenesIdentifikasjonsnummer: [
    'immigrationAuthoritiesIdentificationNumber',
    foreignNumbers,
  ],
  legitimasjonsdokument: [
    'identificationDocument',
    entries({
      identifikasjonsdokumenttype: 'documentType',
      identifikasjonsdokumentnummer: 'documentNumber',
      utstederland: 'issuerCountry',
      utstedernavn: 'issuerName',
      gyldigFra: 'documentValidFrom',
      gyldigTil: 'documentValidTo',
      dokumentkontroll: [
        'documentVerification',
        object({ dokumentkontrollstatus: 'verificationStatus', dokumentkontrolltidspunkt: 'verifiedAt' }),
      ],
    }),
  ],
  brukAvSamiskSpraak: ['useOfSamiLanguage', entries({ spraak: ['language', list(codes.samiLanguage)] })],
  bibehold: [
    'citizenshipRetention',
    entries({
      bibeholdstatus: ['citizenshipRetentionStatus', codes.retention],
      datoForBibehold: 'retentionResolutionDate',
    }),
  ],

  familierelasjon: [
    'familyRelation',
    entries({
      relatertPersonsRolle: ['relatedPersonsRole', codes.familyRole],
      minRolleForPerson: ['myRoleForRelatedPerson', codes.familyRole],
      relatertPerson: 'relatedPerson',
      relatertPersonUtenFolkeregisteridentifikator: ['relatedPersonWithoutIdentifier', unregistered],
    }),
  ],
  sivilstand: [
    'maritalStatus',
    entries({
      sivilstand: ['status', codes.maritalStatus],
      sivilstandsdato: 'statusDate',
      relatertVedSivilstand: 'relatedByMaritalStatus',
      myndighet: 'authority',
      kommune: 'municipalityNumber',
      sted: 'place',
      utland: 'abroad',
    }),
  ],
  foreldreansvar: [
    'parentalResponsibility',
    entries({
      ansvar: ['responsibilityType', codes.responsibility],
      ansvarlig: 'responsible',
      ansvarligOrganisasjon: 'responsibleOrganization',
      ansvarligUtenIdentifikator: ['responsibleWithoutIdentifier', unregistered],
      ansvarssubjekt: 'subjectOfResponsibility',
      ansvarssubjektUtenIdentifikator: ['subjectOfResponsibilityWithoutIdentifier', unregistered],
    }),
  ],
  vergemaalEllerFremtidsfullmakt: [
    'guardianshipOrFuturePowerOfAttorney',
    entries({
      vergemaaltype: ['guardianshipType', codes.guardianship],
      embete: 'office',
      verge: ['guardian', guardian],
    }),
  ],
};

export const toFregDocument: Translate = object(PARTS);

/**
 * The query that asks for these parts. Protection is always among them: a part that was not asked for comes as an
 * empty list, and an empty protection list means unprotected. So is history, without which former numbers are left out.
 */
export function partsQuery(parts: readonly Part[]): string {
  const names = [...new Set<Part>(['identifikasjonsnummer', 'adressebeskyttelse', ...parts])].map((part) => {
    const [field] = PARTS[part];
    return field.charAt(0).toUpperCase() + field.slice(1);
  });
  return `informationParts=${names.join('&informationParts=')}&includeHistory=true`;
}
