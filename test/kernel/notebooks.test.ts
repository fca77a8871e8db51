import { cpSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from '../support/cli';
import { runCells } from '../support/kernel';
import { jupyterEnvironment, root, scratch } from '../support/paths';

const original = join(root, 'notebooks');
const folder = scratch();
cpSync(original, folder, { recursive: true });
const names = (readdirSync(original, { recursive: true }) as string[]).filter(name =>
  /^[^.]*\.ipynb$/.test(name)
);

/** Each cell's printed text and widget data, less the clock's and the machine's part in them. */
function outputsOf(path: string) {
  const notebook = JSON.parse(readFileSync(path, 'utf8'), (key, value) =>
    key === 'seconds' || key === 'workers' ? undefined : value
  );
  return notebook.cells.map(({ outputs = [] }) => ({
    text: outputs.flatMap(({ text }) => text ?? []).join(''),
    errors: outputs.filter(({ name }) => name === 'stderr'),
    widgets: outputs.flatMap(({ data = {} }) =>
      Object.entries(data).filter(([type]) => type.endsWith('json'))
    )
  }));
}

test.each(names)('%s runs under jupyter execute, and gives its saved numbers again', async name => {
  const { code, stderr } = await launch('jupyter', ['execute', '--inplace', join(folder, name)], {
    env: jupyterEnvironment()
  }).ended;
  expect([code, code ? stderr : '']).toEqual([0, '']);
  const outputs = outputsOf(join(folder, name));
  expect(outputs.flatMap(({ errors }) => errors)).toEqual([]);
  expect(outputs.some(({ widgets }) => widgets.length > 0)).toBe(true);
  expect(outputs).toEqual(outputsOf(join(original, name)));
});

test('the exercises are all unanswered, and the solutions all right', () => {
  const printed = (name: string) =>
    outputsOf(join(original, 'workshop', name))
      .map(({ text }) => text)
      .join('');
  expect(printed('exercises.ipynb').match(/not answered yet/g)).toHaveLength(8);
  expect(printed('solutions.ipynb').match(/✓ Right/g)).toHaveLength(8);
});

test('a check explains a wrong answer', async () => {
  const [{ text }] = await runCells(
    [
      `import { check, checkModel } from './checks'; import { bakeries } from './bakeries';
      check(2, 80); check(6, 1);
      const model = bakeries(); model.minimize('3 bread'); await checkModel(model);`
    ],
    join(folder, 'workshop')
  );
  expect(text.split('\n')).toEqual([
    expect.stringContaining('✗ Not yet. That is what the bakeries earn after paying'),
    expect.stringContaining('✗ Not yet. Set the right-hand side'),
    expect.stringContaining('is it maximised?'),
    ''
  ]);
});
