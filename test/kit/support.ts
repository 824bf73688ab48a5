import type { CallerFetch } from '../../mocks/testing/index.js';

export async function lookUp(caller: CallerFetch, identifier: string, more: Record<string, string> = {}) {
  const body = new URLSearchParams({ identifier, ...more });
  const response = await caller('/fhir/Person/_search', { method: 'POST', body });
  const answer = await response.json();
  const person = answer.entry
    ?.map(({ resource }) => resource)
    .find(({ resourceType }) => resourceType === 'Person');
  return { status: response.status, person, text: JSON.stringify(answer) };
}
