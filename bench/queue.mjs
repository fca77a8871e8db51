import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Model, decompose, parseModel, sum } from '../lib/index.js';
import { root } from '../scripts/project.mjs';
import { generate, randomSource } from './families.mjs';
import { grid } from './grid.mjs';
import { median, ratio, seconds, table } from './harness.mjs';

async function started(program, args, sign) {
  const child = spawn(program, args);
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', chunk => String(chunk).includes(sign) && resolve());
    child.on('exit', () => reject(new Error(`${program} did not start.`)));
  });
  return child;
}

const stop = child => (child.kill('SIGKILL'), once(child, 'exit'));

/** Eight blocks that are each a knapsack of 40 items in 4 dimensions, under 4 linking rows. */
function knapsacks() {
  const { int } = randomSource(1);
  const model = new Model();
  const items = Array.from({ length: 8 }, (_, k) => {
    const block = model.block(`b${k}`);
    const own = Array.from({ length: 40 }, (_, j) =>
      block.variable(`x${k}_${j}`, { upper: 1, integer: true })
    );
    for (let i = 0; i < 4; i++)
      block.constraint(`r${k}_${i}`, sum(own.map(x => x.times(int(10, 99)))).le(800));
    return own;
  }).flat();
  for (let i = 0; i < 4; i++)
    model.constraint(`link${i}`, sum(items.map(x => x.times(int(1, 9)))).le(560));
  model.maximize(sum(items.map(x => x.times(int(40, 99)))));
  return model;
}

export async function queue() {
  if (spawnSync('redis-server', ['--version']).status !== 0) {
    console.log('\nThere is no redis-server on PATH, so the queue was not timed.');
    return;
  }
  const port = 20000 + (process.pid % 20000);
  const redis = `redis://127.0.0.1:${port}`;
  const children = [
    await started(
      'redis-server',
      ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''],
      'Ready to accept'
    )
  ];
  const addWorker = async () =>
    children.push(
      await started(
        process.execPath,
        [join(root, 'lib/cli/main.js'), 'worker', '--redis', redis, '--threads', '1'],
        'Listening'
      )
    );
  try {
    const weeks = parseModel(grid(8760)).partition({ blocks: { 'level.2': 168 } });
    const timeAll = async options => [
      (await decompose(knapsacks(), { integers: 'convexify', maxIterations: 8, ...options }))
        .seconds,
      (await decompose(weeks, { method: 'decomposition', tolerance: 1e-4, ...options })).seconds
    ];
    await addWorker();
    const one = await timeAll({ redis });
    await addWorker();
    const [two, threads] = [await timeAll({ redis }), await timeAll({ workers: 2 })];
    const scale = table('Seconds', [
      'model',
      'one worker',
      'two workers',
      'speed-up',
      'two threads'
    ]);
    ['eight rounds on eight MIP blocks', 'a year of power, by weeks'].forEach((name, at) =>
      scale(
        name,
        seconds(one[at]),
        seconds(two[at]),
        ratio(one[at] / two[at]),
        seconds(threads[at])
      )
    );

    const row = table('The median round, in milliseconds', [
      'model',
      'two threads',
      'two workers',
      'overhead',
      'ratio',
      'master'
    ]);
    for (const [family, count] of [
      ['divisions', 8],
      ['plants', 300]
    ]) {
      const { lp, dec } = generate(family, count);
      const round = async options => {
        const { history } = await decompose(parseModel(lp, { structure: dec }), options);
        return ['pricingSeconds', 'masterSeconds'].map(
          key => 1000 * median(history.map(entry => entry[key]))
        );
      };
      const [[local, master], [remote]] = [await round({ workers: 2 }), await round({ redis })];
      row(
        `${family} ${count}`,
        ...[local, remote, remote - local].map(time => time.toFixed(1)),
        ratio(remote / local),
        master.toFixed(1)
      );
    }
  } finally {
    await Promise.all(children.map(stop));
  }
}
