/** Canonical URLs of the Norwegian profiles and our extensions. They name things and are never fetched. */
import { OWN } from '../../fhir/urls.js';

export const GD = 'http://ehelse.no/fhir/StructureDefinition/';
export const GD_CODES = 'http://ehelse.no/fhir/CodeSystem/';
export const NO_BASIS = 'http://hl7.no/fhir/StructureDefinition/';
export const NO_BASIS_CODES = 'http://hl7.no/fhir/CodeSystem/';
export const OWN_EXTENSION = `${OWN}StructureDefinition/`;
export const PATIENT_CITIZENSHIP = 'http://hl7.org/fhir/StructureDefinition/patient-citizenship';
export const MIDDLE_NAME = `${NO_BASIS}no-basis-middlename`;
