import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { failure } from '../../support/engine.js';
import { fromPixels, scene } from '../../support/images.js';

const png = await fromPixels(scene(20, 20)).png().toBuffer();
const jpeg = await fromPixels(scene(20, 20)).jpeg().toBuffer();

describe('an input that is no image', () => {
  it.each([
    ['HTML', '<!DOCTYPE html>\n<html><body><svg width="1" height="1"></svg></body></html>'],
    ['XML', '<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>'],
    ['JSON', '{ "image": "cat.jpg" }'],
    ['PostScript', '%!PS-Adobe-3.0\n'],
    ['ZIP', 'PK\x03\x04\x14\0\0\0'],
    ['gzip', gzipSync(png)],
    ['base64', png.toString('base64')],
    ['base64', jpeg.toString('base64').replaceAll(/.{76}/g, '$&\r\n')],
    ['data URL', `data:image/png;base64,${png.toString('base64')}`],
    ['camera raw', 'II*\0\x10\0\0\0CR\x02\0\0\0\0\0'],
    ['camera raw', '\0\0\0\x18ftypcrx \0\0\0\x01crx isom'],
    ['video', '\0\0\0\x18ftypisom\0\0\x02\0isommp41'],
    ['multipart', '------x1\r\nContent-Disposition: form-data; name="file"\r\n\r\n'],
    ['--data-binary', Buffer.from(png.filter((byte) => byte !== 10 && byte !== 13))],
    ['converted to text', Buffer.from(png.toString())],
    ['converted to text', Buffer.from(jpeg.toString('latin1'))],
    ['file name', 'my photos/cat.jpg'],
    ['a URL.', 'https://example.com/cat.jpg'],
    ['form', 'file=cat.jpg&w=100'],
    ['plain text', 'Not Found'],
    ['the bytes 01 02 fe', '\x01\x02\xfe'],
  ])('is refused with the words "%s"', async (words, body) => {
    const error = await failure(typeof body === 'string' ? Buffer.from(body, 'latin1') : body, '');
    expect(error).toMatchObject({ code: 'unsupported_format', message: expect.stringContaining(words) });
  });
});
