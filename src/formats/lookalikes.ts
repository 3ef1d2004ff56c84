/* eslint-disable no-control-regex -- File signatures are made of control characters. */
import { latin1 } from '../image/byte-reader.js';

/** How much of the input `describeLookalike` wants. */
export const LOOKALIKE_BYTES = 256;

const SEND_FILE = 'Send the bytes of the image itself, as with curl --data-binary @photo.jpg.';
const CHECK_DOWNLOAD =
  'If it was downloaded, the server may have sent a page or an error in place of the image.';
const UNPACK = 'Unpack it and send the image inside.';
const EXPORT = 'Export it as PNG or JPEG first.';

export const RAW_REMEDY = 'Develop it into JPEG or TIFF first.';

/** A pattern over the first bytes as Latin-1, what the input then is, and the remedy. The first match counts. */
const LOOKALIKES: readonly (readonly [RegExp, string, string])[] = [
  [
    /^\x89PNG(?!\r\n\x1a\n)/,
    'a PNG whose line breaks were removed or changed',
    'curl -d does that: use --data-binary, and transfer files in binary mode.',
  ],
  [
    /^(\xef\xbf\xbd|\xc2\x89|\?)PNG|^(\xef\xbf\xbd){3}|^\xc3\xbf\xc3\x98/,
    'an image that was damaged by being converted to text',
    'Read and send the file as bytes, not as a string.',
  ],
  [/^%!PS|^\xc5\xd0\xd3\xc6/, 'PostScript, which is written but not read', 'Render it to PNG first.'],
  [/^PK(\x03\x04|\x05\x06)/, 'a ZIP archive or an office document', UNPACK],
  [/^\x1f\x8b/, 'gzip data', 'Decompress it first; that goes for .svgz files too.'],
  [/^(7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, 'a compressed archive', UNPACK],
  [
    /^(II\*\0.{4}CR|II\x1a\0\0\0HEAP|IIR[OS]|MMOR|IIU\0|FUJIFILMCCD|\0MRM|FOVb|.{4}ftypcrx )/s,
    'a camera raw file',
    RAW_REMEDY,
  ],
  [/^(ID3|OggS|fLaC|RIFF.{4}WAVE|.{4}ftypM4A )/s, 'audio', SEND_FILE],
  [
    /^(.{4}(ftyp|moov|mdat)|\x1a\x45\xdf\xa3|RIFF.{4}AVI |FLV\x01|\0\0\x01[\xb3\xba]|\x30\x26\xb2\x75)/s,
    'a video',
    'Extract a frame first, as with ffmpeg -i video.mp4 -frames:v 1 frame.png.',
  ],
  [/^(\0\0\0\x0cjP {2}|\xff\x4f\xff\x51)/, 'JPEG 2000, which is not supported', EXPORT],
  [/^II\xbc\x01/, 'JPEG XR, which is not supported', EXPORT],
  [/^\x76\x2f\x31\x01/, 'OpenEXR, which is not supported', EXPORT],
  [/^#\?(RADIANCE|RGBE)/, 'Radiance HDR, which is not supported', EXPORT],
  [/^DDS \x7c/, 'a DDS texture, which is not supported', EXPORT],
  [/^gimp xcf/, 'a GIMP document, which is not supported', EXPORT],
  [/^icns/, 'an Apple icon, which is not supported', EXPORT],
  [
    /^\s*--.+\r?\ncontent-/i,
    'a multipart body',
    'Its Content-Type must be multipart/form-data with the boundary: let the HTTP client set that header.',
  ],
  [
    /^(\xff\xfe[^\0]\0|\xfe\xff\0)/,
    'text in UTF-16',
    'Save it as ASCII or UTF-8. In Windows PowerShell, > writes UTF-16.',
  ],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'Fetch the real file with git lfs pull.'],
  [/^\s*"?data:[\w/+.-]*[;,]/i, 'a data URL', 'Decode the part after the comma and send those bytes.'],
  [
    /^\s*(https?|s3|file|blob):\S+\s*$/i,
    'a URL',
    'URLs are not fetched: send the bytes of the image, or read it from a configured source.',
  ],
  [
    /^\[object \w+\]/,
    'a JavaScript object that was turned into a string',
    'Pass the Blob or buffer itself as the body.',
  ],
  [/<(!doctype\s+html|html|head|body|script|div)[\s>]/i, 'HTML', CHECK_DOWNLOAD],
  [/^(\xef\xbb\xbf)?\s*<[?!a-z]/i, 'XML that is not SVG', CHECK_DOWNLOAD],
  [/^(\xef\xbb\xbf)?\s*(\{\s*["}]|\[\s*[-"{[\]\d])/, 'JSON', SEND_FILE],
  [/^\s*"?[\w+/-]{40}[\w+/\r\n-]*((==?"?|"|[^\S\r\n])\s*)?$/, 'base64 text', 'Decode it and send the bytes.'],
  [
    /^[\w.[\]-]+=[!-~]*\s*$/,
    'a URL-encoded form',
    'Send the image as the body, or as a file part, as with curl -F file=@photo.jpg.',
  ],
  [/^[^\0-\x1f]+\.[a-z][a-z\d]{1,3}\s*$/i, 'a file name', `${SEND_FILE} The @ makes curl read the file.`],
  [/^[^\0-\x08\x0e-\x1f]+$/, 'plain text', SEND_FILE],
];

/** Says what an input that no format claims seems to be, and what to do about it. */
export function describeLookalike(head: Uint8Array): string | undefined {
  const text = latin1(head);
  const [, what, remedy] = LOOKALIKES.find(([pattern]) => pattern.test(text)) ?? [];
  return what && `The input looks like ${what}. ${remedy}`;
}
