import { describe, expect, test } from 'vitest';
import { MAX_VIEW_SIDE, viewsFor } from '../../../src/operations/faces/views.js';
import { faceWindow } from '../../../src/operations/faces/window.js';
import { scene } from '../../support/images.js';
import { applyQuery } from '../../support/raw.js';

describe('the window for faces', () => {
  const face = (x, y, side) => ({ x, y, width: side, height: side, score: 0.9 });
  const startFor = (faces, width, height) => {
    const { x, y } = faceWindow(faces, { width: 1000, height: 1000 }, { width, height });
    return [x, y];
  };

  test('has a face in the middle across, and a little above it', () => {
    expect(startFor([face(650, 450, 100)], 400, 400)).toEqual([500, 332]);
  });

  test('gives most of what room there is to the top of the head, and none to a face that does not fit', () => {
    expect(startFor([face(450, 450, 100)], 1000, 116)).toEqual([0, 437]);
    expect(startFor([face(450, 450, 100)], 1000, 80)).toEqual([0, 460]);
  });

  test('stays inside the picture', () => expect(startFor([face(950, -10, 80)], 300, 300)).toEqual([700, 0]));

  test('keeps the weightiest group whole, and not the gap between two', () => {
    expect(startFor([face(20, 500, 100), face(600, 500, 80), face(820, 500, 80)], 400, 1000)).toEqual([
      550, 0,
    ]);
    expect(startFor([face(20, 500, 150), face(600, 500, 80), face(820, 500, 80)], 400, 1000)).toEqual([0, 0]);
  });
});

test.each([
  [1, 1],
  [500, 333],
  [6000, 4000],
  [60_000, 3],
  [700, 9000],
])('the views of %dx%d are few and small, and leave no gap', (width, height) => {
  const views = viewsFor({ width, height }, 'thorough');
  expect(views.length).toBeLessThan(30);
  for (const view of views) {
    expect([view.width % 32, view.height % 32]).toEqual([0, 0]);
    expect(Math.max(view.width, view.height)).toBeLessThanOrEqual(MAX_VIEW_SIDE);
  }
  for (const scale of new Set(views.map((view) => view.scale))) {
    for (let share = 0; share <= 1; share += 1 / 64) {
      const [x, y] = [share * width * scale, share * height * scale];
      const covers = (view) =>
        view.scale === scale &&
        x >= view.x - 1 &&
        x <= view.x + view.width + 1 &&
        y >= view.y - 1 &&
        y <= view.y + view.height + 1;
      expect(views.some(covers)).toBe(true);
    }
  }
});

test('without faces, face is smart and redact changes nothing', async () => {
  const image = scene(300, 100);
  for (const query of ['w=80&h=80&fit=cover&gravity=', 'crop=0,0,50,50,gravity='])
    expect(await applyQuery(image, `${query}face`)).toEqual(await applyQuery(image, `${query}smart`));
  expect((await applyQuery(image, 'redact')).data).toEqual(Uint8Array.from(image.data));
});

test.each([
  [1, 1],
  [3000, 2],
  [1, 700],
])('a picture of %dx%d is searched like any other', async (width, height) => {
  expect(await applyQuery(scene(width, height), 'redact&w=3&h=3&fit=cover&gravity=face')).toMatchObject({
    width: 3,
    height: 3,
  });
  expect(await applyQuery(scene(width, height), 'redact')).toMatchObject({ width, height });
});
