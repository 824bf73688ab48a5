import { z } from 'zod';
import { faultSchema } from '../register/faults.js';
import { publicUrlOf, usesBearer } from '../sandbox/addresses.js';
import { operation } from './operation.js';

export const statusSchema = z.object({
  publicUrl: z.string().describe('What links and proofs start with.'),
  scheme: z.enum(['DPoP', 'Bearer']),
  audience: z.string(),
  registry: z.string(),
  registryUrl: z.string().describe("The mock register's base URL, for your own register client."),
  helseIdIssuer: z.string(),
  maskinportenIssuer: z.string(),
  persons: z.int(),
  fault: faultSchema.optional(),
  helseIdDown: z.boolean(),
  maskinportenDown: z.boolean(),
});

export const sandboxOperations = [
  operation({
    id: 'getStatus',
    method: 'get',
    path: '/status',
    summary: 'Where the mocks are, and what state the register is in.',
    output: statusSchema,
    run: ({ sandbox: { env, register, helseId, maskinporten } }) => ({
      publicUrl: publicUrlOf(env),
      scheme: usesBearer(env) ? ('Bearer' as const) : ('DPoP' as const),
      audience: helseId.audience,
      registry: env.REGISTRY ?? '',
      registryUrl: env.FREG_URL ?? env.PERSONTJENESTEN_URL ?? '',
      helseIdIssuer: helseId.issuer,
      maskinportenIssuer: maskinporten.issuer,
      persons: register.population.size,
      fault: register.fault,
      helseIdDown: helseId.down,
      maskinportenDown: maskinporten.down,
    }),
  }),
  operation({
    id: 'reset',
    method: 'post',
    path: '/reset',
    summary: 'Restore persons, faults and recorded calls, and start the service on an empty database.',
    run: ({ sandbox }) => sandbox.reset(),
  }),
];
