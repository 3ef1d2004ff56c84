/** An XMP packet of one description. */
export const packetOf = (attributes, elements = '') =>
  '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">' +
  `<rdf:Description rdf:about="" ${attributes}>${elements}</rdf:Description></rdf:RDF></x:xmpmeta>`;

/** The JPEG with more segments after its start, each as `[marker, payload]` in Latin-1. */
export function withSegments(jpeg, ...segments) {
  const added = segments.map(([marker, payload]) => {
    const length = payload.length + 2;
    return Buffer.concat([
      Buffer.of(0xff, marker, length >> 8, length & 0xff),
      Buffer.from(payload, 'latin1'),
    ]);
  });
  return Buffer.concat([jpeg.subarray(0, 2), ...added, jpeg.subarray(2)]);
}
