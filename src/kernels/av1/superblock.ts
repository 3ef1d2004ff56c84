// The walk through a superblock. Each unit, which is the superblock or a square within it, is partitioned, and then its blocks are decided,
// reconstructed and written one by one.
import { isFaithful } from './alpha';
import { block } from './block';
import { decideBlock } from './decide/block';
import { codeAsPalette, codeLosslessly } from './decide/luma';
import { choosePartition, chosenPartition, maySuitOneBlock } from './decide/partition';
import { loadUnit, targetOf } from './decide/trials';
import { extent, frame, LOSSLESS_SEGMENT, useSearch } from './frame';
import { beyondQuarter, hasSquares, partsOf, placePart, SPLIT, WHOLE } from './partitions';
import { MAX_LOG2, MIN_LOG2 } from './shapes';
import { writeBlock } from './syntax/block';
import { writePartition } from './syntax/partition';

/** Decides `block`. False if it is alpha that keeps its 0 and 255 only if it is split. */
function decideFaithfully(): bool {
  decideBlock(Infinity);
  if (!frame.alpha || frame.lossless || isFaithful(targetOf(0).source, block.x, block.y, block.shape))
    return true;
  if (block.shape.longer > MIN_LOG2) return codeAsPalette();
  block.segment = LOSSLESS_SEGMENT;
  codeLosslessly();
  return true;
}

/** Unless it was `searched`, a square is tried whole. Alpha has no other partitions than that and `SPLIT`. */
function encodeSquare(x: i32, y: i32, log2: i32, beyond: i32, searched: bool): void {
  let partition = searched ? chosenPartition(x, y, log2) : WHOLE;
  if (partition == WHOLE) {
    placePart(x, y, log2, beyond, WHOLE, 0);
    if (!decideFaithfully()) partition = SPLIT;
    searched = false;
  }
  writePartition(x, y, log2, partition);
  const half = 1 << (log2 - 1);
  for (let part = 0; part < partsOf(partition); part++) {
    if (hasSquares(partition, log2)) {
      encodeSquare(
        x + (part & 1) * half,
        y + (part >> 1) * half,
        log2 - 1,
        beyondQuarter(beyond, part),
        searched,
      );
      continue;
    }
    if (partition != WHOLE) {
      placePart(x, y, log2, beyond, partition, part);
      decideFaithfully();
    }
    writeBlock();
  }
}

/** Splits an area until its parts lie wholly in the frame, and may each be one block. */
export function encodeArea(x: i32, y: i32, log2: i32, beyond: i32): void {
  const size = 1 << log2;
  if (x >= extent.right || y >= extent.rows) return;
  if (x + size <= extent.right && y + size <= extent.rows && (log2 < MAX_LOG2 || maySuitOneBlock(x, y))) {
    loadUnit(x, y, log2);
    if (frame.draft) useSearch(frame.draft);
    choosePartition(x, y, log2, beyond);
    useSearch(frame.search);
    encodeSquare(x, y, log2, beyond, true);
    return;
  }
  writePartition(x, y, log2, SPLIT);
  for (let part = 0; part < 4; part++)
    encodeArea(
      x + (part & 1) * (size / 2),
      y + (part >> 1) * (size / 2),
      log2 - 1,
      beyondQuarter(beyond, part),
    );
}
