/** Prints a Markdown table's head, and gives a function that prints a row as soon as it is known. */
export function table(title, ...columns) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  row(...columns);
  row(...columns.map(() => '---'));
  return row;
}

/** "0.50 (10 / 20)": ours over the peer's, then both. */
export function ratio([ours, peer], digits = 0) {
  return `${(ours / peer).toFixed(2)} (${ours.toFixed(digits)} / ${peer.toFixed(digits)})`;
}
