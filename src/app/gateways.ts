import type { Gateway } from '../gateways/gateway.js';
import type { RegistrySettings } from './settings/registries.js';

/** Makes a gateway that asks in the name of an organisation, or without one in the service's own. */
type CreateGateway = (organisation?: string) => Gateway;

/** Imports only the register in use, so that the service starts without loading the other's libraries. */
async function creatorFor(registry: RegistrySettings): Promise<CreateGateway> {
  // All organisations get their tokens with one client, which a refused one must not get throttled.
  const refusalPauseMs = registry.breakerPauseMs;
  switch (registry.kind) {
    case 'freg': {
      const { createFregGateway } = await import('../gateways/freg/freg-gateway.js');
      return (consumerOrg) =>
        createFregGateway(
          consumerOrg === undefined
            ? registry
            : { ...registry, maskinporten: { ...registry.maskinporten, consumerOrg, refusalPauseMs } },
        );
    }
    case 'persontjenesten': {
      const { createPersontjenestenGateway } =
        await import('../gateways/persontjenesten/persontjenesten-gateway.js');
      return (organisation) =>
        createPersontjenestenGateway(
          organisation === undefined ? registry : { ...registry, organisation, refusalPauseMs },
        );
    }
  }
}

export async function openGateway(registry: RegistrySettings): Promise<Gateway> {
  const create = await creatorFor(registry);
  const own = create();
  const opened = [own];
  return {
    ...own,
    onBehalfOf(organisation) {
      const gateway = create(organisation);
      opened.push(gateway);
      return gateway;
    },
    close: () => opened.forEach((gateway) => gateway.close?.()),
  };
}
