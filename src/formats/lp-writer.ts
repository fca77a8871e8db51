import type { Program } from '../core/program';
import { isInfinity } from '../model/syntax';
import { writtenNames } from './aliases';
import { isKeyword } from './lp-keywords';

const TERMS_PER_LINE = 6;

/** What CPLEX, Gurobi and HiGHS also take for a name. */
function fits(name: string): boolean {
  return (
    /^[\p{L}_][\p{L}\d_.#@$]*(\([\p{L}\d_.,#]*\))?$/u.test(name) &&
    name.length < 256 &&
    !isKeyword(name) &&
    !isInfinity(name) &&
    name.toLowerCase() !== 'free'
  );
}

export function writeLp(program: Program): string {
  const variables = writtenNames('variable', program.variableNames, fits);
  const rows = writtenNames('row', program.rowNames, fits);
  const signed = (value: number): string => `${value < 0 ? '-' : '+'} ${Math.abs(value)}`;
  const terms = (indices: ArrayLike<number>, values: ArrayLike<number>): string =>
    Array.from(indices, (j, at) => {
      const gap = at > 0 && at % TERMS_PER_LINE === 0 ? '\n   ' : ' ';
      return `${gap}${signed(values[at])} ${variables.names[j]}`;
    }).join('');

  // Every variable stands in the objective, so that they read back in order.
  const objective = terms([...program.cost.keys()], program.cost);
  const lines = [...variables.comments, ...rows.comments].map(comment => `\\ ${comment}`);
  lines.push(
    program.sense > 0 ? 'Minimize' : 'Maximize',
    ` obj:${objective}${program.constant ? ` ${signed(program.constant)}` : ''}`,
    'Subject To'
  );
  const { starts, indices, values } = program.rows;
  rows.names.forEach((name, i) => {
    const [from, to] = [starts[i], starts[i + 1]];
    const filler = variables.names.length > 0 ? terms([0], [0]) : ' 0';
    const sum = terms(indices.subarray(from, to), values.subarray(from, to)) || filler;
    const [lower, upper] = [program.rowLower[i], program.rowUpper[i]];
    if (lower === upper) lines.push(` ${name}:${sum} = ${lower}`);
    else if (upper === Infinity) lines.push(` ${name}:${sum} >= ${Math.max(lower, -1e30)}`);
    else if (lower === -Infinity) lines.push(` ${name}:${sum} <= ${upper}`);
    else lines.push(` ${name}: ${lower} <=${sum} <= ${upper}`);
  });
  lines.push('Bounds');
  const limit = (value: number): string =>
    Number.isFinite(value) ? `${value}` : value < 0 ? '-inf' : '+inf';
  variables.names.forEach((name, j) => {
    const [lower, upper] = [program.lower[j], program.upper[j]];
    if (lower !== 0 || upper !== Infinity)
      lines.push(` ${limit(lower)} <= ${name} <= ${limit(upper)}`);
  });
  if (program.integer.includes(1)) lines.push('Generals');
  variables.names.forEach((name, j) => program.integer[j] && lines.push(` ${name}`));
  return `${lines.join('\n')}\nEnd\n`;
}
