import { decompose, parseModel } from '../../src';
import { randomModel, solveWhole } from '../support/random';

test('a proof of infeasibility blames only the rows that it needs', async () => {
  const model = parseModel(
    `min\n a + b + c\nst\n la: a <= 4\n lb: b <= 4\n lc: c <= 4\n two: a + b >= 9\n three: a + b + c >= 12.5\nend`
  ).partition({ linking: ['two', 'three'] });
  const result = await decompose(model, { method: 'textbook' });
  expect([Object.keys(result.farkas), result.verify().ok]).toEqual([['la', 'lb', 'two'], true]);
  expect(result.message).toContain('"la", "lb" and "two"');
});

test('without any one row of a proof, the others have a solution', async () => {
  let proofs = 0;
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 300); seed++) {
    const model = randomModel(seed);
    const result = await decompose(model, { method: ['auto', 'textbook', 'whole'][seed % 3] });
    if (result.status !== 'infeasible') continue;
    proofs++;
    expect([seed, result.verify().ok, result.state.isIrreducible]).toEqual([seed, true, true]);
    const blamed = Object.keys(result.farkas);
    for (const spared of blamed) {
      const rest = model.copy();
      for (const row of model.rowNames)
        if (row === spared || !blamed.includes(row)) rest.removeRow(row);
      expect([seed, (await solveWhole(rest)).status]).not.toEqual([seed, 'infeasible']);
    }
  }
  expect(proofs).toBeGreaterThan(20);
});
