// From a residual and its prediction to the samples that a decoder has.
import { block } from '../block';
import { sampleAt, strideOf } from '../frame';
import { after, levelOf, Residual, residualsOf } from '../residuals';
import { storeBlock } from '../samples';
import { bitsOf } from '../syntax/costs';
import { record, summaryField } from '../syntax/neighbours';
import { allZeroCdf, summaryOf } from '../syntax/residual';
import { inverseTransform, setCoefficient } from '../transform/inverse';
import { quantiserOf, stepAt } from './quantiser';
import { Target } from './trials';
import { weightingOf } from './weightings';

function dequantise(target: Target, residual: Residual): void {
  const quantiser = quantiserOf(target.plane);
  const weighting = weightingOf(target.plane, target.shape, residual.type);
  for (let index = 0; index < <i32>residual.count; index++) {
    const level = levelOf(residual, index);
    const value = <i32>level.value;
    const size = (abs(value) * stepAt(quantiser, weighting, level.place)) >> target.shape.scaleShift;
    setCoefficient(level.place, min(max(select(-size, size, value < 0), -0x8000), 0x7fff));
  }
}

/** Adds the next residual to its list and to the map, and replaces the target's samples with it and its prediction. */
export function reconstruct(target: Target, prediction: usize): void {
  const plane = target.plane;
  const shape = target.shape;
  const residuals = residualsOf(plane);
  const residual = residuals.next;
  const to = sampleAt(plane, target.x, target.y);
  residuals.next = after(residual);
  record<u8>(plane, target.x, target.y, shape, summaryField(plane), <u8>summaryOf(residual));
  if (residual.count) residuals.coded = true;
  else residuals.emptyBits += bitsOf(allZeroCdf(shape, target.contexts), 1);
  if (block.lossless || !residual.count) {
    storeBlock(block.lossless ? target.source : prediction, shape, to, strideOf(plane));
    return;
  }
  dequantise(target, residual);
  inverseTransform(prediction, shape, residual.type, to, strideOf(plane));
}
