import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError, decompose, readModel, structureOf } from '../../src';
import { cli } from '../support/cli';
import { contents, expectNear } from '../support/models';
import { scratch } from '../support/paths';

const CORE = `NAME
ROWS
 N  cost
 L  oven
 L  stock
 G  need
COLUMNS
    bake  cost 1  oven 1
    bake  stock -1
    sell  cost -3  stock 1
    sell  need 1
    miss  cost 2  need 1
RHS
    B  oven 100  need 5
BOUNDS
 UP BND sell 50
ENDATA
`;
const TIME = 'TIME\nPERIODS\tLP\n bake cost NOW\n sell\tstock LATER\nENDATA\n';
const INDEP =
  'INDEP DISCRETE\n B need 10 LATER 0.25\n B need 20 0.75\n sell cost -3 LATER .5\n sell cost -4 LATER .5';

function write(stoch: string, time = TIME, [cor, tim, sto] = ['cor', 'tim', 'sto']) {
  const stem = join(scratch(), 'bread');
  const files = { [cor]: CORE, [tim]: time, [sto]: `STOCH\n${stoch}\nENDATA\n` };
  for (const [ending, text] of Object.entries(files))
    writeFileSync(`${stem}.${ending}`, ending.endsWith('gz') ? gzipSync(text) : text);
  return `${stem}.${cor}`;
}

const read = async (stoch: string, options = {}) =>
  contents(await readModel(write(stoch), options));

test('independent entries give every combination, each weighted by its probability', async () => {
  const model = await readModel(write(INDEP));
  const { variables, rows } = contents(model);
  expect(
    variables.filter(([name]) => `${name}`.startsWith('sell')).map(([, cost]) => cost)
  ).toEqual([-3 / 8, -4 / 8, -9 / 8, -12 / 8]);
  expect(rows.map(([name]) => name).slice(0, 3)).toEqual(['oven', 'stock[s1]', 'need[s1]']);
  expect(structureOf(model)).toMatchObject({
    blocks: ['s1', 's2', 's3', 's4'],
    linkingVariables: ['bake']
  });
  expectNear((await decompose(model)).objective, 50 - 3.5 * 50);
});

test('blocks and scenarios say the same, and inherit what they do not repeat', async () => {
  const expected = await read(INDEP);
  const blocks =
    'BLOCKS DISCRETE\n BL one LATER .125\n B need 10\n sell cost -3\n BL one LATER .125\n sell cost -4\n BL one .375\n RHS need 20\n BL one LATER .375\n b need 20\n sell cost -4';
  const scenarios =
    "SCENARIOS\n SC s1 'ROOT' .125\tLATER\n B need 10\n SC s2 s1 .125 LATER\n sell cost -4\n SC s3 ROOT .375 LATER\n B need 20 oven 100\n SC s4 's2' .375 LATER\n B need 20";
  const added =
    'INDEP DISCRETE ADD\n B need 5 .25\n B need 15 .75\nINDEP DISCRETE MULTIPLY\n sell cost 1 .5\n sell cost 1.3333333333333333 .5';
  for (const stoch of [blocks, scenarios, added]) expect(await read(stoch)).toEqual(expected);
});

test('entries, bounds and the costs of the first stage may be random', async () => {
  const model = await readModel(
    write(
      'SCENARIOS DISCRETE\n SC dry ROOT .5 LATER\n bake stock -.5 cost 2\n UP BND sell 10\n SC wet ROOT .5 LATER\n UP BND sell 20'
    )
  );
  expectNear((await decompose(model)).objective, 1.5 * 20 - 1.5 * 10 - 1.5 * 20);
});

test('the other usual endings and an explicit time file are read', async () => {
  const explicit =
    'TIME\nPERIODS EXPLICIT\n NOW\n LATER\nROWS\n cost NOW\n oven NOW\n stock LATER\n need LATER\nCOLUMNS\n bake NOW\n sell LATER\n miss LATER\nENDATA';
  for (const endings of [
    ['core', 'time', 'stoch'],
    ['COR', 'TIM', 'STO'],
    ['cor.gz', 'tim', 'sto.gz']
  ])
    expect(contents(await readModel(write(INDEP, explicit, endings as never)))).toEqual(
      await read(INDEP)
    );
});

test('a sample follows the probabilities and its seed', async () => {
  const sample = await read(INDEP, { scenarios: 400, seed: 7 });
  expect(await read(INDEP, { scenarios: 400, seed: 7 })).toEqual(sample);
  expect(await read(INDEP, { scenarios: 400, seed: 8 })).not.toEqual(sample);
  const high = sample.rows.filter(row => row.includes(20)).length;
  expect(Math.abs(high - 300)).toBeLessThan(30);
  expect(sample.variables[2][1]).toBe(2 / 400);
});

const MANY = `INDEP DISCRETE\n${['B need', 'sell cost', 'miss cost'].flatMap(entry => Array.from({ length: 100 }, (_, k) => ` ${entry} ${k} 0.01`)).join('\n')}`;

test.each([
  ['too many scenarios', MANY, TIME, /bread.sto: 1,?000,?000 scenarios are too many.*"scenarios"/],
  [
    'a third stage',
    INDEP,
    TIME.replace('ENDATA', ' miss need LAST\nENDATA'),
    /bread.tim, line 5: "LAST" is a third stage/
  ],
  [
    'a continuous distribution',
    'INDEP NORMAL\n B need 10 LATER 4',
    TIME,
    /bread.sto, line 2: The distribution "NORMAL" is not supported/
  ],
  ['chance constraints', 'CHANCE\n G CC1 need .95', TIME, /line 2: The section CHANCE/],
  [
    'probabilities that do not add up',
    'INDEP DISCRETE\n B need 10 .5\n B need 20 .4',
    TIME,
    /line 3: The probabilities of "B" in "need" add up to 0.9/
  ],
  ['an unknown row', 'INDEP DISCRETE\n B neede 10 1', TIME, /line 3: .*"neede".*"need"/],
  ['an unknown column', 'INDEP DISCRETE\n sel need 10 1', TIME, /line 3: .*"sel".*"sell"/],
  [
    'a random first stage',
    'INDEP DISCRETE\n B oven 10 1',
    TIME,
    /line 3: The row "oven" is of the first stage/
  ],
  [
    'stages out of order',
    INDEP,
    TIME.replace('stock', 'need'),
    /bread.tim: The row "stock" is of the first stage, but has the column "sell"/
  ]
])('%s is refused by name', async (_, stoch, time, cause) => {
  const error = await readModel(write(stoch, time)).catch(thrown => thrown);
  expect([error instanceof InputError, error.message]).toEqual([
    true,
    expect.stringMatching(cause)
  ]);
});

test('a missing companion and misplaced options are refused', async () => {
  await expect(readModel(write(INDEP, TIME, ['cor', 'tim', 'txt']))).rejects.toThrow('bread.sto');
  await expect(readModel(write(INDEP), { seed: 1 })).rejects.toThrow(
    '"scenarios" must give its size'
  );
  await expect(readModel(write(INDEP), { scenarios: 0.5 })).rejects.toThrow('whole number');
  await expect(
    readModel(write(INDEP, TIME, ['mps', 'tim', 'sto']), { scenarios: 5 })
  ).rejects.toThrow('ends in .cor');
});

test('the command samples, and takes the shared variables', async () => {
  const { stdout } = await cli(
    'solve',
    write(MANY),
    '--scenarios',
    '50',
    '--seed',
    '3',
    '--json',
    '--linking-variables',
    'bake'
  );
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'optimal',
    verified: true,
    structure: { blocks: 50, linkingVariables: 1 }
  });
});
