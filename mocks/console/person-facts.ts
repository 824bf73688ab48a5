/** What the console reads from a register document. */
import { textAt } from '../common/input.js';
import { currentOf, fullName, type PersonDocument } from '../persons/document.js';

export function nameOf(person: PersonDocument): string {
  return fullName(currentOf(person, 'navn')) || 'No name';
}

export function levelOf(person: PersonDocument): string {
  return textAt(currentOf(person, 'adressebeskyttelse'), 'graderingsnivaa') ?? 'ugradert';
}

export function statusOf(person: PersonDocument): string | undefined {
  return textAt(currentOf(person, 'status'), 'status');
}
