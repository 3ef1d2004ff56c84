// npm run fuzz -- [--cases n] [--seed n] [--target name]... [--first n]
// The cases run in a worker thread, so that this one can tell which of them hangs.
import { parseArgs } from 'node:util';
import { isMainThread, Worker, workerData } from 'node:worker_threads';

const HANG_MS = 10_000;
const MAX_HEAP_MIB = 512;

async function runCases({ seed, first, cases, names, progress }) {
  const [{ ScanlineError }, { chooser }, { TARGETS }] = await Promise.all([
    import('../dist/index.js'),
    import('./mutate.js'),
    import('./targets.js'),
  ]);
  const findings = new Set();
  for (const [place, name] of Object.keys(TARGETS).entries()) {
    if (names && !names.includes(name)) continue;
    let results = 0;
    for (let index = first; index < first + cases; index++) {
      progress.set([place, index]);
      try {
        await TARGETS[name](chooser(seed, index));
        results++;
      } catch (error) {
        const where = String(error.stack).split('\n').slice(1, 4).join('\n');
        if (error instanceof ScanlineError || findings.has(where)) continue;
        findings.add(where);
        console.log(`FINDING --seed ${seed} --target ${name} --first ${index} --cases 1\n${error}\n${where}`);
      }
    }
    console.log(`${name}: ${cases} cases, ${results} gave a result`);
  }
  process.exitCode = findings.size > 0 ? 1 : 0;
}

function supervise() {
  const number = (fallback) => ({ type: 'string', default: String(fallback) });
  const { values } = parseArgs({
    options: {
      cases: number(10_000),
      seed: number(Date.now() % 1e6),
      first: number(0),
      target: { type: 'string', multiple: true },
    },
  });
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const settings = {
    seed: Number(values.seed),
    first: Number(values.first),
    cases: Number(values.cases),
    names: values.target,
    progress,
  };
  console.log(`Seed ${settings.seed}, ${settings.cases} cases for each target.`);
  let seen;
  const watchdog = setInterval(() => {
    if (seen !== (seen = progress.join())) return;
    console.log(
      `FINDING: case ${progress[1]} of the target after the last one listed has not ended in ${HANG_MS} ms.`,
    );
    process.exit(1);
  }, HANG_MS);
  new Worker(new URL(import.meta.url), {
    workerData: settings,
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MIB },
  }).on('exit', (code) => {
    clearInterval(watchdog);
    process.exitCode = code;
  });
}

if (isMainThread) supervise();
else await runCases(workerData);
