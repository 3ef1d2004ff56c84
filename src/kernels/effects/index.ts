export { turnHues } from './hue';
export { weighNeighbours } from './neighbours';
