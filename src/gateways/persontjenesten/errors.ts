import { z } from 'zod';
import type { HttpAnswer } from '../register-client.js';

const problemDetails = z.object({ title: z.string() });

/** Only an error in the form of problem details is the register's own. A proxy can also answer 404 in JSON. */
export function isProblem({ status, json }: HttpAnswer, expected: number): boolean {
  return status === expected && problemDetails.safeParse(json).success;
}
