// A plugin. Start the service with SCANLINE_PLUGINS=./examples/sepia.js and ask for ?sepia or ?sepia=0.5.
import { defineOperation, mapSamples, numberArgument, withChannels } from 'scanline';

/** How far red, green and blue move from a middle grey. Black and white stay as they are. */
const TINT = [0.12, 0, -0.14];

export default defineOperation({
  name: 'sepia',
  summary: 'Gives the image the brown tones of an old print.',
  args: { strength: numberArgument(0, 1).default(1).describe('0 is plain grey.') },
  plan(input, { strength }) {
    const alpha = input.channels % 2 === 0 ? 1 : 0;
    const grey = { ...input, channels: 1 + alpha };
    const colour = { ...input, channels: 3 + alpha };
    return [
      ...withChannels(input, grey.channels),
      ...withChannels(grey, colour.channels),
      mapSamples(colour, (value, channel) => value + 4 * value * (1 - value) * strength * TINT[channel]),
    ];
  },
});
