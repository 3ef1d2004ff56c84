import { channelsFor, hasAlpha, isGrey, pixelBytes } from '../../image/picture.js';
import { imageArgument, numberArgument } from '../arguments.js';
import { toWorkingSpace } from '../colour/working-space.js';
import { anchoredRegion, regionArguments } from '../geometry/region.js';
import { MAX_SIDE } from '../geometry/resize.js';
import { defineOperation } from '../operation.js';
import { withChannels } from '../steps/channels.js';
import { inSequence } from '../steps/sequence.js';
import { layOver, type Overlay } from './overlay.js';

const position = numberArgument(-MAX_SIDE, MAX_SIDE).default(0);

export const substitute = defineOperation({
  name: 'substitute',
  summary: 'Overwrites a region with a second image, alpha included.',
  example: 'logo,0.5,0.5,relative=true,anchor=center',
  args: {
    image: imageArgument().describe('The patch: the name of a multipart part, or source/path.'),
    x: position.describe('From the left edge.'),
    y: position.describe('From the top edge.'),
    ...regionArguments,
  },
  plan(input, { image: name, x, y, relative, anchor }, context) {
    const image = context.image(name);
    const { picture } = image;
    const { space } = input;
    const channels = channelsFor(!isGrey(input) || !isGrey(picture), hasAlpha(input) || hasAlpha(picture));
    const [across, down] = relative ? [input.width, input.height] : [1, 1];
    const overlay: Overlay = {
      image,
      timing: context.timing,
      steps: inSequence(
        picture,
        () => withChannels(picture, channels),
        (patch) => (typeof space === 'object' ? toWorkingSpace(patch, space) : []),
      ),
      region: anchoredRegion(x * across, y * down, picture, anchor),
      prepare:
        ({ bytes }, shape) =>
        (above, _, width, to) =>
          bytes.copyWithin(to, above, above + width * pixelBytes(shape)),
    };
    return inSequence(
      input,
      () => withChannels(input, channels),
      (base) => layOver(base, overlay),
    );
  },
});
