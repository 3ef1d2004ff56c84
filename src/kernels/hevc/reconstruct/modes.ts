// The intra prediction modes that have names. The others from 2 to 34 are directions, from below left to above right.
export const PLANAR_MODE = 0;
export const DC_MODE = 1;
export const HORIZONTAL_MODE = 10;
export const DIAGONAL_MODE = 18;
export const VERTICAL_MODE = 26;
export const LAST_MODE = 34;
