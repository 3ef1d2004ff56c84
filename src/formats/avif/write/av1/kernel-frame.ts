// A frame's settings as the kernels read them: their `Frame`, with the memory that it points to.
import type { Strip } from '../../../../image/strip.js';
import type { Workspace } from '../../../../workspace/workspace.js';
import type { Search } from './efforts.js';
import { chromaShiftsOf } from './format.js';
import type { FrameSettings } from './settings.js';
import { padded } from './tiles.js';

const bitsOf = (...floats: number[]): Int32Array => new Int32Array(Float32Array.from(floats).buffer);

/** Gives its address. `cover` is the picture's alpha. */
export function storeFrame(
  settings: FrameSettings,
  planes: readonly Strip[],
  cover: Strip | undefined,
  workspace: Workspace,
): number {
  const { kernels } = workspace;
  const { kind, lossless, drawn, quantisers, effort, tools } = settings;
  const { matrices, segments, steps } = quantisers;
  const [luma, cb = luma, cr = luma] = planes;
  const [width, height] = [settings.width, settings.height].map(padded);
  const shifts = chromaShiftsOf(settings);
  const storeSearch = ({
    breadth,
    lumaFinalists,
    chromaFinalists,
    transformTypes,
    transformSplits,
    exact,
  }: Search): number =>
    workspace.store(
      Int32Array.of(breadth, lumaFinalists, chromaFinalists, transformTypes, transformSplits, Number(exact)),
    );
  const fields = [
    [width, height, planes.length, shifts.x, shifts.y],
    [luma.address, luma.stride, cb.address, cr.address, cb.stride, cover?.address ?? 0],
    [workspace.allocate(kernels.av1ScratchBytes()), workspace.allocate(kernels.av1SurveyBytes(width))],
    [
      tools.historyRows && workspace.allocate(kernels.av1HistoryBytes(luma.stride, tools.historyRows)),
      tools.historyRows,
    ],
    [kind === 'alpha', lossless, drawn, matrices?.luma ?? -1, matrices?.chroma ?? -1],
    [workspace.store(Uint8Array.from(segments)), segments.length],
    [...quantisers.offsets, ...bitsOf(...steps)],
    [tools.allTransforms, tools.splitTransforms, tools.recursivePrediction],
    [
      effort.smallestLog2,
      effort.partitions,
      effort.draft ? storeSearch(effort.draft) : 0,
      storeSearch(effort.search),
    ],
  ];
  return workspace.store(Int32Array.from(fields.flat(), Number));
}
