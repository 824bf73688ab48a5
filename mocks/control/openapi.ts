import { z } from 'zod';
import { CONTROL_PATH, type Operation } from './operation.js';

const errorSchema = z.object({ error: z.string().describe('The cause, in plain words.') });
const NUMBER_PARAMETER = { name: 'number', in: 'path', required: true, schema: { type: 'string' } };

export function openApiDocument(operations: readonly Operation[], origin: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const operation of operations) {
    (paths[CONTROL_PATH + operation.path] ??= {})[operation.method] = describe(operation);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'freg-fhir sandbox control API',
      version: '1',
      description: 'Scripts the mock register and its token issuers. Only a sandbox has it.',
    },
    servers: [{ url: origin }],
    // It has no login.
    security: [],
    paths,
  };
}

function describe({ id, method, path, summary, input, output, status }: Operation): object {
  const query = method === 'get' && input ? jsonSchema(input) : {};
  const parameters = Object.entries(query.properties ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    required: query.required?.includes(name) ?? false,
    schema,
  }));
  return {
    operationId: id,
    summary,
    parameters: path.includes('{number}') ? [NUMBER_PARAMETER, ...parameters] : parameters,
    ...(method !== 'get' && input && { requestBody: { required: true, content: content(input) } }),
    responses: {
      [output ? (status ?? 200) : 204]: { description: 'Done.', ...(output && { content: content(output) }) },
      '4XX': { description: 'Refused.', content: content(errorSchema) },
    },
  };
}

function content(schema: z.ZodType): object {
  return {
    [schema instanceof z.ZodString ? 'text/plain' : 'application/json']: { schema: jsonSchema(schema) },
  };
}

function jsonSchema(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema, ...converted } = z.toJSONSchema(schema, { io: 'input' });
  return converted;
}
