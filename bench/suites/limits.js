import { BOMBS } from '../bombs.js';
import { send, timed, transformCall } from '../load.js';
import { table } from '../report.js';
import { OURS, withServer } from '../servers.js';

export async function limits(images, { only }) {
  const row = table(
    'Refusing a request that is over a default limit, over HTTP.',
    'Request',
    'Bytes',
    'Setting',
    'ms',
    'Rise in MiB',
  );
  for (const { name, setting, body, query } of BOMBS.filter(({ name }) => only.test(name))) {
    await withServer(OURS, {}, async (server) => {
      // A first request starts a worker, whose cost is not the bomb's.
      await send(server.port, transformCall('format=png', Buffer.from('P1 1 1 0')));
      server.resetPeak();
      const before = server.memory();
      let outcome = 'it was accepted';
      const elapsed = await timed(() =>
        send(server.port, transformCall(query, body)).catch((error) => (outcome = error.message)),
      );
      const refused = outcome.includes(' gave 413: ') && outcome.includes(setting);
      if (!refused) process.exitCode = 1;
      const verdict = refused ? setting : `FAILED: ${outcome.slice(-160)}`;
      row(name, body.length, verdict, elapsed.toFixed(0), (server.peakMemory() - before).toFixed(0));
    });
  }
}
