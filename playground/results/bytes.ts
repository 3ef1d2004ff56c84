/** A number of bytes in decimal units, to about three figures. */
export function sizeText(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  if (bytes < 999_500) return `${(bytes / 1e3).toFixed(bytes < 99_950 ? 1 : 0)} kB`;
  return `${(bytes / 1e6).toFixed(bytes < 9_995_000 ? 2 : 1)} MB`;
}

/** The change from one size to another, such as `−72%`. A result that is not empty never saves 100%. */
export function changeText(from: number, to: number): string {
  const percent = Math.round((100 * Math.abs(to - from)) / from);
  return to > from ? `+${percent}%` : `−${Math.min(percent, 99)}%`;
}
