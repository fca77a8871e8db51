export { parseTable, type TableOptions, type TableRecord } from '../formats/csv-reader';
export { toCsv } from '../formats/csv-writer';
export { parseModel, type ParseOptions, type ReadOptions } from '../formats/parse';
export { formatModel } from '../formats/write';
export type { Block, VariableOptions } from '../model/block';
export { InputError } from '../core/errors';
export { sum, type Expression, type Relation, type Term, type Variable } from '../model/expression';
export type { FamilyOptions, VariableFamily, VariableFamilyOptions } from '../model/family';
export type { Fleet, RouteStop } from '../model/fleet';
export type { FleetArc, FleetOptions, FleetStop } from '../model/fleet-tables';
export type { BlockChoice } from '../model/by-index';
export type { Matrices } from '../model/matrices';
export { Model } from '../model/model';
export type {
  PricerOptions,
  PricingAnswer,
  PricingFunction,
  PricingProblem
} from '../model/pricers';
export type { Row } from '../model/store';
export { decompose, dualFunction, sensitivity, steps } from './decompose';
export { readModel, readTable, writeModel } from './files';
export { loadResult, saveResult, writeReport } from './results';
export { show } from './show';
export type {
  DualFunction,
  Evaluation,
  SliceOptions,
  SurfaceOptions
} from '../analysis/dual-function';
export type { Options, Start } from '../plan/options';
export type { SensitivityOptions } from '../analysis/parametric';
export type { Piece, Sensitivity } from '../analysis/sensitivity';
export type { Vector } from '../result/vectors';
export type { Result } from '../result/result';
export { RunError } from '../result/run-error';
export type { FeasibilityCut, Slice, Surface } from '../analysis/slices';
export type { Iteration } from '../record/journal';
export type { Status } from '../result/state';
export type { Step, Steps } from '../run/steps';
export type { Tables, Weight } from '../result/tables';
export type { Verification, Violation } from '../loop/verify';
export { detectBlocks, type Candidate } from '../plan/detection/detect';
export { structureOf, type Structure } from '../plan/summary';
