import { InputError, decompose } from '../../src';
import { CASES, expectNear, readCase } from '../support/models';

describe.each(['auto', 'textbook'] as const)('by the %s method', method => {
  test.each(CASES.filter(entry => entry.status))('$file is $status, with a proof', async entry => {
    const result = await decompose(await readCase(entry.file), { method });
    expect(result.status).toBe(entry.status);
    if (entry.objective !== undefined) expectNear(result.objective, entry.objective);
    expect(result.verify()).toMatchObject({ ok: true, violations: [] });
  });
});

test.each(CASES.filter(entry => entry.errorLine))(
  '$file is refused at line $errorLine',
  async entry => {
    const error = await readCase(entry.file).catch(thrown => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`${entry.file}, line ${entry.errorLine}:`);
  }
);
