import { Model } from 'dantzig-wolfe';

/** The model of exercise 1, so that the later exercises do not depend on its answer. */
export function bakeries(): Model {
  const model = new Model('bakeries');
  const harbour = model.block('Harbour');
  harbour.variable('bread', { upper: 20 });
  harbour.variable('cakes');
  harbour.constraint('oven', 'bread + 2 cakes <= 40');
  const hill = model.block('Hill');
  hill.variable('pies');
  hill.constraint('mixer', '2 pies <= 30');
  model.constraint('flour', 'bread + 4 cakes + 2 pies <= 70');
  model.maximize('3 bread + 8 cakes + 5 pies');
  return model;
}

/** The same, with a market that sells any amount of flour at 1.5 a kg. */
export function bakeriesWithMarket(): Model {
  const model = new Model('bakeries and market');
  const harbour = model.block('Harbour');
  harbour.variable('bread', { upper: 20 });
  harbour.variable('cakes');
  harbour.constraint('oven', 'bread + 2 cakes <= 40');
  model.block('Hill').variable('pies', { upper: 15 });
  model.block('market').variable('bought');
  model.constraint('flour', 'bread + 4 cakes + 2 pies - bought <= 70');
  model.maximize('3 bread + 8 cakes + 5 pies - 1.5 bought');
  return model;
}
