// Loaded into each measured process, so that the benchmark can ask what it has used. Threads are included.
import process from 'node:process';

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({
    cpuMicros: user + system,
    megabytes: process.memoryUsage.rss() / 1e6,
    peakMegabytes: (process.resourceUsage().maxRSS * 1024) / 1e6,
  });
});
