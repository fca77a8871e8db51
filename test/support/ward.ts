import { Model, sum } from '../../src';

/** Four nurses, who cannot cover all the shifts. Each counts for 2 of the 3 that a shift needs, so the master mixes. */
export function ward() {
  const model = new Model('ward');
  const days = Array.from({ length: 7 }, (_, day) => day);
  const nurses = ['Ada', 'Ben', 'Cy', 'Di'];
  const shifts = days.flatMap(day => ['E', 'N'].map(shift => ({ day, shift })));
  const slots = nurses.flatMap((nurse, k) =>
    shifts.map((each, at) => ({ nurse, ...each, cost: (3 * k + 5 * at * (k + 1)) % 7 }))
  );
  const by = ['nurse', 'day', 'shift'] as const;
  const work = model.variables('work', slots, { by, block: 'nurse', upper: 1, integer: true });
  const short = model.variables('short', shifts, { by: ['day', 'shift'] });
  for (const nurse of nurses) {
    const block = model.getBlock(nurse);
    for (const day of days)
      block.constraint(`one[${nurse},${day}]`, work.sum(1, { nurse, day }).le(1));
    block.constraint(`most[${nurse}]`, work.sum(1, { nurse }).le(4));
  }
  model.constraints('cover', shifts, { by: ['day', 'shift'] }, each =>
    sum(work.sum(2, each), short.get(each)).ge(3)
  );
  model.minimize(sum(work.sum('cost'), short.sum(10)));
  return { model, work };
}
