import { boxesIn } from '../../../src/isobmff/boxes.js';
import { parseMeta, piecesOf } from '../../../src/isobmff/items.js';
import { readConfig, unitsIn } from '../../../src/formats/heic/read/hevc/units.js';

/** Every HEVC item of a HEIF file, as it is stored and as its NAL units. */
export function hevcItemsOf(file) {
  const { items } = parseMeta(boxesIn(file).find(({ type }) => type === 'meta').body);
  return [...items.values()]
    .filter(({ type }) => type === 'hvc1')
    .map((item) => {
      const config = item.properties.find(({ type }) => type === 'hvcC').body;
      const data = Buffer.concat(piecesOf(item, file));
      const units = [];
      const lengthBytes = readConfig(config, (unit) => units.push(unit));
      return { config, data, units: [...units, ...unitsIn(data, lengthBytes)] };
    });
}
