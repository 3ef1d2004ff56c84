/**
 * The faces in the corpus's photos, model-labelled: the centre and the side of a square from brow to chin.
 * Those marked `hard` are turned away, covered or cut by the edge.
 */
export const FACES = {
  'faces/1428647.png': [
    [335, 220, 190],
    [115, 250, 70, 'hard'],
    [15, 255, 70, 'hard'],
  ],
  'faces/4934193.png': [
    [195, 150, 80],
    [243, 242, 64],
  ],
  'faces/5739122.png': [[235, 160, 60]],
  'faces/7394483.png': [[332, 230, 64]],
  'faces/pexels-photo-1075776.png': [[244, 138, 36]],
  'faces/pexels-photo-1933873.png': [[270, 205, 230]],
  'faces/pexels-photo-2811087.png': [[290, 180, 270]],
  'faces/pexels-photo-2846602.png': [[215, 190, 200]],
  'faces/pexels-photo-3155588.png': [[255, 165, 330]],
  'faces/pexels-photo-3193731.png': [[245, 48, 62]],
  'faces/pexels-photo-6096399.png': [[315, 230, 310]],
  'faces/pexels-photo-7114620.png': [[240, 225, 220]],
  'faces/pexels-photo-7266811.png': [
    [338, 150, 80],
    [440, 175, 80, 'hard'],
  ],
  'photos/baby.png': [
    [255, 120, 300],
    [225, 465, 185],
  ],
  'photos/girl.png': [[400, 205, 185]],
};

/** Whether a box that was found is about the labelled one. */
export const matches = ({ x, y, width, height }, [across, down, side]) =>
  Math.hypot(x + width / 2 - across, y + height / 2 - down) < side / 2 &&
  width < 2 * side &&
  width > side / 3;
