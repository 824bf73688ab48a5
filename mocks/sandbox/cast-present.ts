import { cast, type CastName } from '../persons/cast.js';
import type { PersonDocument } from '../persons/document.js';
import type { Register } from '../register/register.js';

/** The cast who are in the register, as they are now. A user's own person may have one of their numbers, and is not one of them. */
export function castIn(register: Register): { castName: CastName; person: PersonDocument }[] {
  return (Object.keys(cast) as CastName[]).flatMap((castName) => {
    const { number, document } = cast[castName];
    const person = register.population.find(number);
    return person && register.startedWith(document) ? [{ castName, person }] : [];
  });
}
