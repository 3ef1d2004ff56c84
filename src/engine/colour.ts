import type { Metadata } from '../image/header.js';
import type { Job } from '../image/job.js';
import type { Picture } from '../image/picture.js';
import type { Step } from '../operations/step.js';
import { rowStage } from '../operations/steps/rows.js';
import type { Source } from './source.js';

/** Without a profile, each ink simply takes away its share of the light. */
function plainInks(input: Picture): Step[] {
  const step: Step = {
    kind: 'pixels',
    output: { ...input, channels: 3, space: undefined },
    layouts: ['bytes'],
    build: (_, output) =>
      rowStage(output, ({ bytes }) => (from, to) => {
        for (let x = 0; x < input.width; x++, from += 4) {
          const light = (255 - bytes[from + 3]) / 255;
          for (let ink = 0; ink < 3; ink++) bytes[to++] = (255 - bytes[from + ink]) * light + 0.5;
        }
      }),
  };
  return [step];
}

/** Gives a source the conversion to sRGB that it needs. A profile that the output `keeps` is not applied. */
export async function withColour<Opened extends Source>(
  source: Opened,
  job: Job,
  keeps?: Metadata,
): Promise<Opened> {
  void [job, keeps];
  return source.decoder({}).shape.space === 'cmyk' ? { ...source, toSrgb: plainInks } : source;
}
