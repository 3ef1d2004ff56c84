import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { animationOf } from '../../src/engine/opening/animation.js';
import { transformed } from '../support/engine.js';
import { fromPixels, paint, pixelAt, scene } from '../support/images.js';
import { wavFile } from '../support/wav.js';

const folder = mkdtempSync(join(tmpdir(), 'mp4-test-'));
const path = join(folder, 'video.mp4');
afterAll(() => rmSync(folder, { recursive: true }));

const COLOURS = [
  [200, 40, 30],
  [30, 180, 60],
  [40, 60, 220],
];
const frames = await Promise.all(
  COLOURS.map((colour) =>
    fromPixels(paint(45, 31, 3, () => colour))
      .png()
      .toBuffer(),
  ),
);

function inspect(video) {
  writeFileSync(path, video);
  const report = JSON.parse(
    execFileSync('ffprobe', ['-v', 'error', '-of', 'json', '-show_streams', '-show_packets', path]),
  );
  const [picture, sound] = ['video', 'audio'].map((type) =>
    report.streams.find((stream) => stream.codec_type === type),
  );
  const times = report.packets
    .filter((packet) => packet.codec_type === 'video')
    .map((packet) => Number(packet.pts_time));
  return { picture, sound, times };
}

const decode = (...format) =>
  execFileSync('ffmpeg', ['-v', 'error', '-i', path, ...format, '-'], { maxBuffer: 1 << 26 });

test('a GIF becomes H.264 in yuv420p at even sizes, with its delays and colours and its index first', async () => {
  const gif = await sharp(frames, { join: { animated: true } })
    .gif({ delay: [100, 500, 1000] })
    .toBuffer();
  const video = await transformed(gif, 'format=mp4');
  const { picture, sound, times } = inspect(video);
  expect(picture).toMatchObject({
    codec_name: 'h264',
    pix_fmt: 'yuv420p',
    width: 46,
    height: 32,
    color_space: 'bt709',
  });
  expect([times, Number(picture.duration), sound]).toEqual([[0, 0.1, 0.6], 1.6, undefined]);
  expect(video.indexOf('moov')).toBeLessThan(video.indexOf('mdat'));
  const pixels = {
    data: decode('-fps_mode', 'passthrough', '-f', 'rawvideo', '-pix_fmt', 'rgb24'),
    width: 46,
    channels: 3,
  };
  COLOURS.forEach((colour, frame) => {
    pixelAt(pixels, 10, 32 * frame + 10).forEach((level, channel) =>
      expect(Math.abs(level - colour[channel])).toBeLessThan(6),
    );
  });
});

test('an odd-sized picture gets no black line', async () => {
  inspect(await transformed(frames[1], 'format=mp4'));
  const pixels = { data: decode('-f', 'rawvideo', '-pix_fmt', 'rgb24'), width: 46, channels: 3 };
  for (const [x, y] of [
    [45, 10],
    [10, 31],
    [45, 31],
  ])
    pixelAt(pixels, x, y).forEach((level, channel) =>
      expect(Math.abs(level - COLOURS[1][channel])).toBeLessThan(6),
    );
});

test('frames at 30 a second do not drift, and tones are heard', async () => {
  const names = Array.from({ length: 90 }, (_, index) => String(index % 3));
  const { picture, sound, times } = inspect(
    await transformed(animationOf(names, { fps: 30 }), 'format=mp4&tones=440:0.5:3', { inputs: frames }),
  );
  expect([times.length, Number(picture.duration), sound.codec_name]).toEqual([90, 3, 'aac']);
  const samples = new Float32Array(Uint8Array.from(decode('-f', 'f32le')).buffer).subarray(44_100, 88_200);
  const rises = samples.filter((value, index) => value >= 0 && samples[index - 1] < 0).length;
  expect(Math.abs(rises - 440)).toBeLessThanOrEqual(1);
  expect(Math.max(...samples)).toBeCloseTo(0.5, 1);
});

test('a still lasts as long as its WAV, whose left channel stays left', async () => {
  const samples = Array.from({ length: 2 * 16_000 }, (_, index) =>
    index % 2 ? 0 : 0.5 * Math.sin(index / 8),
  );
  const inputs = { song: wavFile(samples, { channels: 2 }) };
  const { picture, sound } = inspect(
    await transformed(await fromPixels(scene(64, 48)).png().toBuffer(), 'format=mp4&audio=song', { inputs }),
  );
  expect([Number(picture.duration), sound.channels, sound.sample_rate]).toEqual([2, 2, '8000']);
  const heard = new Float32Array(Uint8Array.from(decode('-f', 'f32le')).buffer);
  const peak = (side) => Math.max(...heard.filter((_, index) => index % 2 === side));
  expect(peak(0)).toBeGreaterThan(0.4);
  expect(peak(1)).toBeLessThan(0.02);
});
