/** Canonical URLs. They name things and are never fetched. */

/** Our own conformance resources, which the service serves under `/fhir/`. */
export const OWN = 'https://freg-fhir.example/fhir/';

export const GD = 'http://ehelse.no/fhir/StructureDefinition/';
export const GD_CODES = 'http://ehelse.no/fhir/CodeSystem/';
export const NO_BASIS = 'http://hl7.no/fhir/StructureDefinition/';
export const NO_BASIS_CODES = 'http://hl7.no/fhir/CodeSystem/';
export const HL7_CODES = 'http://terminology.hl7.org/CodeSystem/';

export const MIDDLE_NAME = `${NO_BASIS}no-basis-middlename`;
export const OBSERVATION_VALUE = `${HL7_CODES}v3-ObservationValue`;
export const REASONS = `${OWN}CodeSystem/reason`;
