import { once } from 'node:events';
import { Command } from 'commander';

export function serveCommand(): Command {
  return new Command('serve')
    .description('Run the service. Its settings are environment variables; see docs/settings.md.')
    .action(async () => {
      const { startService } = await import('../start.js');
      const asked = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
      const service = await startService({ env: process.env });
      await asked;
      await service.stop();
    });
}
