/** Persontjenesten's version 3 types, and where in a FREG document NHN gets each field from. */

/**
 * Each of NHN's fields, with the name of the FREG field that fills it:
 * - `'fornavn'` is copied as it is, and `'adresselinje:[]'` is a list of such values.
 * - `'foedselsdato:Date'` becomes a timestamp.
 * - `'kjoenn:Gender'` is translated as one of `ENUMERATIONS` or `TYPES`, and `'navn:PersonName[]'` as a list of them.
 * - `''` and `':[]'` have no source here, and are sent as null and as an empty list.
 */
export type Shape = Readonly<Record<string, string>>;

const entry: Shape = {
  registeredAt: 'ajourholdstidspunkt',
  isValid: 'erGjeldende',
  source: 'kilde',
  reason: 'aarsak',
  validFrom: 'gyldighetstidspunkt',
  validTo: 'opphoerstidspunkt',
};

const personName: Shape = { givenName: 'fornavn', middleName: 'mellomnavn', familyName: 'etternavn' };
const regionNames: Shape = { municipalityName: '', countyNumber: '', countyName: '' };
const address: Shape = { ...entry, addressConfidentiality: 'adressegradering:AddressConfidentiality' };

const dwelling: Shape = {
  ...address,
  streetAddress: 'vegadresse:StreetAddress',
  cadastralAddress: 'matrikkeladresse:CadastralAddress',
  cadastralIdentifier: 'adresseIdentifikatorFraMatrikkelen',
  urbanDistrictCode: '',
  urbanDistrictName: '',
  geographicalUrbanDistrictCode: '',
  geographicalUrbanDistrictName: '',
  basicStatisticalUnit: 'grunnkrets',
  fullBasicStatisticalUnitNumber: '',
  basicStatisticalUnitName: '',
};

const residence: Shape = {
  ...dwelling,
  unknownResidence: 'ukjentBosted:UnknownResidence',
  closeCadastralIdentifier: 'naerAdresseIdentifikatorFraMatrikkelen',
};

const unit: Shape = {
  separatelyOccupiedUnitNumber: 'bruksenhetsnummer',
  addressAdditionalName: 'adressetilleggsnavn',
  city: 'poststed:City',
  coAddressName: 'coAdressenavn',
};

/** The fields of a person, each of which a client can ask for in `informationParts`. */
export const PERSON: Shape = {
  falseIdentity: 'falskIdentitet:FalseIdentity',
  norwegianIdentificationNumber: 'identifikasjonsnummer:NorwegianIdentificationNumber[]',
  identityVerification: 'identitetsgrunnlag:IdentityVerification[]',
  residuaryEstateContactInformation: 'kontaktinformasjonForDoedsbo:ResiduaryEstateContactInformation[]',
  identificationDocument: 'legitimasjonsdokument:IdentificationDocument[]',
  status: 'status:PersonStatus[]',
  immigrationAuthoritiesIdentificationNumber:
    'utlendingsmyndighetenesIdentifikasjonsnummer:PersonIdentification[]',
  foreignPersonIdentificationNumber: 'utenlandskPersonidentifikasjon:PersonIdentification[]',
  sharedResidence: 'deltBosted:SharedResidence[]',
  gender: 'kjoenn:PersonGender[]',
  birth: 'foedsel:Birth[]',
  birthInNorway: 'foedselINorge:BirthInNorway[]',
  familyRelation: 'familierelasjon:FamilyRelation[]',
  maritalStatus: 'sivilstand:MaritalStatus[]',
  death: 'doedsfall:Death',
  name: 'navn:PersonName[]',
  addressProtection: 'adressebeskyttelse:AddressProtection[]',
  residentialAddress: 'bostedsadresse:ResidentialAddress[]',
  presentAddress: 'oppholdsadresse:PresentAddress[]',
  immigrationToNorway: 'innflytting:ImmigrationToNorway[]',
  emigrationFromNorway: 'utflytting:EmigrationFromNorway[]',
  useOfSamiLanguage: 'brukAvSamiskSpraak:SamiLanguage[]',
  preferredContactAddress: 'preferertKontaktadresse:PreferredContactAddress[]',
  postalAddress: 'postadresse:ContactAddress[]',
  foreignPostalAddress: 'postadresseIUtlandet:ForeignContactAddress[]',
  parentalResponsibility: 'foreldreansvar:ParentalResponsibility[]',
  citizenship: 'statsborgerskap:Citizenship[]',
  citizenshipRetention: 'bibehold:NorwegianCitizenshipRetention[]',
  residencePermit: 'opphold:ResidencePermit[]',
  guardianshipOrFuturePowerOfAttorney: 'vergemaalEllerFremtidsfullmakt:GuardianshipOrFuturePowerOfAttorney[]',
  // GdPerson has no room for these. They can be asked for, and are always empty.
  samiParliamentElectoralRegistryStatus: ':[]',
  stayOnSvalbard: ':[]',
  deprivedLegalAuthority: ':[]',
  legalAuthority: ':[]',
  commonContactRegisterInformation: '',
};

/** The types below a person, under NHN's names and in alphabetical order. */
export const TYPES: Readonly<Record<string, Shape>> = {
  AddressProtection: { ...entry, protectionLevel: 'graderingsnivaa:AddressConfidentiality' },
  Birth: {
    ...entry,
    birthDate: 'foedselsdato:Date',
    birthYear: 'foedselsaar',
    birthPlace: 'foedested',
    birthMunicipalityNumber: 'foedekommuneINorge',
    birthMunicipalityName: '',
    birthCountyNumber: '',
    birthCountyName: '',
    birthCountry: 'foedeland',
  },
  BirthInNorway: {
    ...entry,
    organizationName: 'foedselsinstitusjonsnavn',
    multipleBirthNumber: 'rekkefoelgenummer',
  },
  CadastralAddress: {
    ...unit,
    separatelyOccupiedUnitType: 'bruksenhetstype:SeparatelyOccupiedUnitType',
    cadastralNumber: 'matrikkelnummer:CadastralNumber',
    subNumber: 'undernummer',
  },
  CadastralNumber: {
    ...regionNames,
    municipalityNumber: 'kommunenummer',
    municipalityLandNumber: 'gaardsnummer',
    titleNumber: 'bruksnummer',
    leaseholdNumber: 'festenummer',
  },
  Citizenship: { ...entry, countryCode: 'statsborgerskap', aquiredDate: 'ervervsdato:Date' },
  City: { cityName: 'poststedsnavn', postalCode: 'postnummer' },
  ContactAddress: {
    ...address,
    postBoxAddress: 'postboksadresse:PostBoxAddress',
    streetAddress: 'vegadresse:StreetAddressForPost',
    freeFormPostalAddress: 'postadresseIFrittFormat:FreeFormPostalAddress',
    cadastralIdentifier: 'adresseIdentifikatorFraMatrikkelen',
  },
  ContactAddressForResiduaryEstate: {
    addressLine: 'adresselinje:[]',
    city: 'poststedsnavn',
    postalCode: 'postnummer',
    countryCode: 'landkode',
  },
  Death: { ...entry, deceasedDate: 'doedsdato:Date' },
  DocumentVerification: {
    verificationStatus: 'dokumentkontrollstatus',
    verifiedAt: 'dokumentkontrolltidspunkt',
  },
  EmigrationFromNorway: {
    ...entry,
    emigratedToCountry: 'tilflyttingsland',
    emigratedToCity: 'tilflyttingsstedIUtlandet',
    emigratedMoveDate: 'utflyttingsdato:Date',
  },
  FalseIdentity: {
    ...entry,
    correctIdentityFromInformation: 'rettIdentitetVedOpplysninger:IdentifyingInformation',
    isCorrectIdentityUnknown: 'rettIdentitetErUkjent',
    correctIdentityFromIdentificationNumber: 'rettIdentitetVedIdentifikasjonsnummer',
    isFalseIdentity: 'erFalsk',
  },
  FamilyRelation: {
    ...entry,
    relatedPerson: 'relatertPerson',
    relatedPersonWithoutIdentifier: 'relatertPersonUtenFolkeregisteridentifikator:RelatedBiPerson',
    relatedPersonsRole: 'relatertPersonsRolle:FamilyRelationType',
    myRoleForRelatedPerson: 'minRolleForPerson:FamilyRelationType',
  },
  ForeignContactAddress: {
    ...address,
    foreignAddress: 'utenlandskAdresse:InternationalAddress',
    freeFormForeignAddress: 'utenlandskAdresseIFrittFormat:FreeFormInternationalAddress',
  },
  FreeFormInternationalAddress: {
    addressLine: 'adresselinje:[]',
    postCode: 'postkode',
    cityOrPlaceName: 'byEllerStedsnavn',
    countryCode: 'landkode',
  },
  FreeFormPostalAddress: {
    adresselinje: 'adresselinje:[]',
    addressLine: 'adresselinje:[]',
    city: 'poststed:City',
  },
  FreeformAddress: { addressLine: 'adresselinje:[]', countryCode: 'landkode' },
  GuardianOrProxy: {
    name: 'navn:Name',
    identificationNumber: 'foedselsEllerDNummer',
    guardianshipScope: 'omfang:GuardianshipScope',
    isGuardianshipInPersonalScope: 'omfangetErInnenPersonligOmraade',
    nameBirthDate: '',
    guardianInformation: 'navnFoedselsdato:IdentifyingInformation',
    guardianServiceArea: 'tjenesteomraade:GuardianServiceArea[]',
  },
  GuardianServiceArea: {
    guardianServiceEstablishment: 'vergeTjenestevirksomhet',
    guardianServiceTask: 'vergeTjenesteoppgave',
  },
  GuardianshipOrFuturePowerOfAttorney: {
    ...entry,
    guardianshipType: 'vergemaaltype:GuardianshipType',
    office: 'embete',
    guardian: 'verge:GuardianOrProxy',
  },
  IdentificationDocument: {
    ...entry,
    documentNumber: 'identifikasjonsdokumentnummer',
    documentType: 'identifikasjonsdokumenttype',
    issuerCountry: 'utstederland',
    issuerName: 'utstedernavn',
    documentValidFrom: 'gyldigFra:Date',
    documentValidTo: 'gyldigTil:Date',
    documentVerification: 'dokumentkontroll:DocumentVerification',
  },
  IdentifyingInformation: {
    personName: 'personnavn:Name',
    birthDate: 'foedselsdato:Date',
    citizenship: 'statsborgerskap:[]',
    gender: 'kjoenn:Gender',
  },
  IdentityVerification: {
    ...entry,
    identityVerificationStatus: 'identitetsgrunnlagstatus:IdentityVerificationStatus',
  },
  ImmigrationToNorway: {
    ...entry,
    immigratedFromCountry: 'fraflyttingsland',
    immigratedFromCity: 'fraflyttingsstedIUtlandet',
  },
  InternationalAddress: {
    coAddressName: 'coAdressenavn',
    addressName: 'adressenavn',
    building: 'bygning',
    floorNumber: 'etasjenummer',
    housingUnit: 'boenhet',
    postBox: 'postboks',
    postCode: 'postkode',
    cityOrPlaceName: 'byEllerStedsnavn',
    districtName: 'distriktsnavn',
    region: 'region',
    countryCode: 'landkode',
  },
  LawyerAsContact: {
    personName: 'personnavn:Name',
    organizationName: 'organisasjonsnavn',
    organizationNumber: 'organisasjonsnummer',
  },
  MaritalStatus: {
    ...entry,
    ...regionNames,
    status: 'sivilstand:MaritalStatusType',
    statusDate: 'sivilstandsdato:Date',
    authority: 'myndighet',
    municipalityNumber: 'kommune',
    place: 'sted',
    abroad: 'utland',
    relatedByMaritalStatus: 'relatertVedSivilstand',
  },
  Name: personName,
  NorwegianCitizenshipRetention: {
    ...entry,
    citizenshipRetentionStatus: 'bibeholdstatus:CitizenshipRetentionStatus',
    retentionResolutionDate: 'datoForBibehold:Date',
  },
  NorwegianIdentificationNumber: {
    ...entry,
    status: 'status:IdentificationStatus',
    identificationNumber: 'foedselsEllerDNummer',
    identificationNumberType: 'identifikatortype:NorwegianIdentificationNumberType',
  },
  OrganizationAsContact: {
    organizationName: 'organisasjonsnavn',
    organizationNumber: 'organisasjonsnummer',
    contactPersonName: 'kontaktpersonnavn:Name',
  },
  ParentalResponsibility: {
    ...entry,
    responsibilityType: 'ansvar:ParentalResponsibilityType',
    subjectOfResponsibility: 'ansvarssubjekt',
    responsible: 'ansvarlig',
    responsibleOrganization: 'ansvarligOrganisasjon',
    responsibleWithoutIdentifier: 'ansvarligUtenIdentifikator:RelatedBiPerson',
    subjectOfResponsibilityWithoutIdentifier: 'ansvarssubjektUtenIdentifikator:RelatedBiPerson',
  },
  PersonAsContact: {
    birthDate: 'foedselsdato:Date',
    personName: 'personnavn:Name',
    norwegianIdentificationNumber: 'foedselsEllerDNummer',
  },
  PersonGender: { ...entry, gender: 'kjoenn:Gender' },
  PersonIdentification: {
    ...entry,
    identificationNumber: 'identifikasjonsnummer',
    identificationNumberType: 'identifikasjonsnummertype',
    issuerCountry: 'utstederland',
  },
  PersonName: { ...entry, ...personName, shortName: 'forkortetNavn', originalName: 'originaltNavn:Name' },
  PersonStatus: { ...entry, status: 'status:PersonStatusType' },
  PostBoxAddress: { postBoxOwner: 'postbokseier', postBoxIdentification: 'postboks', city: 'poststed:City' },
  PreferredContactAddress: {
    ...address,
    addressType: 'valg:AddressType',
    freeformContactAddress: 'kontaktadresseIFrittFormat:FreeformAddress',
  },
  PresentAddress: {
    ...dwelling,
    foreignAddress: 'utenlandskAdresse:InternationalAddress',
    isAddressUnknown: 'adressenErUkjent',
    presentAddressDate: 'oppholdsadressedato:Date',
    stayElsewhere: 'oppholdAnnetSted:StayElsewhere',
  },
  RelatedBiPerson: {
    name: 'navn:Name',
    birthDate: 'foedselsdato:Date',
    citizenship: 'statsborgerskap',
    gender: 'kjoenn:Gender',
  },
  ResidencePermit: {
    ...entry,
    residencePermitType: 'oppholdstillatelse:ResidencePermitType',
    stayFrom: 'oppholdFra:Date',
    stayTo: 'oppholdTil:Date',
  },
  ResidentialAddress: {
    ...residence,
    moveDate: 'flyttedato:Date',
    constituency: 'stemmekrets',
    schoolDistrict: 'skolekrets',
    churchDistrict: 'kirkekrets',
  },
  ResiduaryEstateContactInformation: {
    ...entry,
    person: 'person:PersonAsContact',
    lawyer: 'advokat:LawyerAsContact',
    organization: 'organisasjon:OrganizationAsContact',
    probateCertificateType: 'skifteform:ProbateCertificateType',
    probateCertificateIssueDate: 'attestutstedelsesdato:Date',
    contactAddress: 'adresse:ContactAddressForResiduaryEstate',
  },
  SamiLanguage: { ...entry, language: 'spraak:SamiLanguageType[]' },
  SharedResidence: {
    ...residence,
    contractValidFrom: 'startdatoForKontrakt:Date',
    contractValidTo: 'sluttdatoForKontrakt:Date',
  },
  StreetAddress: {
    ...unit,
    ...regionNames,
    municipalityNumber: 'kommunenummer',
    separatelyOccupiedUnitType: 'bruksenhetstype:SeparatelyOccupiedUnitType',
    addressName: 'adressenavn',
    addressNumber: 'adressenummer:StreetAddressNumber',
    addressCode: 'adressekode',
  },
  StreetAddressForPost: {
    ...unit,
    addressName: 'adressenavn',
    streetAddressNumber: 'adressenummer:StreetAddressNumber',
    addressCode: 'adressekode',
  },
  StreetAddressNumber: { houseNumber: 'husnummer', houseLetter: 'husbokstav' },
  UnknownResidence: { ...regionNames, municipalityNumber: 'bostedskommune' },
};
