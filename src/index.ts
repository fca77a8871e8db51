export { parseTable, type TableOptions, type TableRecord } from './formats/csv-reader';
export { toCsv } from './formats/csv-writer';
export { parseModel, type ParseOptions, type ReadOptions } from './formats/parse';
export { formatModel } from './formats/write';
export type { Block, VariableOptions } from './model/block';
export { InputError } from './model/errors';
export { sum, type Expression, type Relation, type Term, type Variable } from './model/expression';
export type { FamilyOptions, VariableFamily, VariableFamilyOptions } from './model/family';
export type { Matrices } from './model/matrices';
export { Model } from './model/model';
export type {
  PricerOptions,
  PricingAnswer,
  PricingFunction,
  PricingProblem
} from './model/pricers';
export type { Row } from './model/store';
export { decompose, dualFunction, steps } from './node/decompose';
export { readModel, readTable, writeModel } from './node/files';
export { loadResult, saveResult } from './node/results';
export { show } from './node/show';
export type {
  DualFunction,
  Evaluation,
  SliceOptions,
  SurfaceOptions
} from './solver/dual-function';
export type { Options, Start, Vector } from './solver/options';
export type { Result, Weight } from './solver/result';
export { RunError } from './solver/run-error';
export type { FeasibilityCut, Slice, Surface } from './solver/slices';
export type { Iteration, Status } from './solver/state';
export type { Step, Steps } from './solver/steps';
export type { Tables } from './solver/tables';
export type { Verification, Violation } from './solver/verify';
export { detectBlocks, type Candidate } from './structure/detect';
export { structureOf, type Structure } from './structure/summary';
