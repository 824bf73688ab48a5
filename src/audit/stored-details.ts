/** The shape of the JSON in a row's `details`. Only a row that was changed from outside can have another. */
import { z } from 'zod';

const text = z.string().optional();
const texts = z.array(z.string()).optional();
const flag = z.literal(true).optional();

/** Codes are plain text here, since a replica of a later release may write ones that this one does not know. */
const details = z.object({
  requestId: z.string(),
  interaction: z.string(),
  resourceType: z.string(),
  route: z.string(),
  scopes: z.array(z.string()),
  reason: z.string(),
  networkAddress: text,
  clientName: text,
  tokenId: text,
  childOrganisation: text,
  supplier: text,
  user: z.object({ name: text }).optional(),
  purposeOfUse: text,
  decisionRef: text,
  sfmInstance: text,
  criteria: texts,
  reviewNote: text,
  unlisted: z.number().optional(),
  endsRation: flag,
  sentIn: text.nullable(),
  reference: text,
  level: text,
  released: texts,
  withheld: texts,
  publicReason: text,
  upkeep: text,
  operatorOnly: flag,
});

/** Gives every field, also those not listed above, or `undefined` if the text is not JSON of that shape. */
export function parseDetails(json: string): object | undefined {
  try {
    const parsed = JSON.parse(json) as object;
    return details.safeParse(parsed).success ? parsed : undefined;
  } catch {
    return undefined;
  }
}
