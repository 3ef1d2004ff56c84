/**
 * A PDF of pages `{ content, filter, box, extra }`, in which /F is Helvetica and /J a Japanese font that is not embedded.
 * `more` adds to the trailer, the catalog and the fonts. Its `objects` are numbered after the pages': from 6, for one page.
 */
export function pdfOf(pages, more = {}) {
  const { trailer = '', catalog = '' } = more;
  const japanese =
    '<< /Type /Font /Subtype /Type0 /BaseFont /Ryumin /Encoding /UniJIS-UCS2-H /DescendantFonts [<< /Type /Font ' +
    '/Subtype /CIDFontType0 /BaseFont /Ryumin /CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >> >>] >>';
  const fonts = `/F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> /J ${japanese} ${more.fonts ?? ''}`;
  const objects = [
    `<< /Type /Catalog /Pages 2 0 R ${catalog} >>`,
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, index) => `${4 + 2 * index} 0 R`).join(' ')}] >>`,
    '<< /Title (A title) >>',
    ...pages.flatMap(({ content, box = '0 0 40 30', extra = '', filter = '' }, index) => [
      `<< /Type /Page /Parent 2 0 R /MediaBox [${box}] ${extra} /Resources << /Font << ${fonts} >> >> /Contents ${5 + 2 * index} 0 R >>`,
      `<< /Length ${content.length} ${filter} >>\nstream\n${content}\nendstream`,
    ]),
    ...(more.objects ?? []),
  ];
  let text = '%PDF-1.4\n';
  const table = objects.map((body, index) => {
    const entry = `${String(text.length).padStart(10, '0')} 00000 n \n`;
    text += `${index + 1} 0 obj\n${body}\nendobj\n`;
    return entry;
  });
  const size = objects.length + 1;
  const end = `trailer\n<< /Size ${size} /Root 1 0 R /Info 3 0 R ${trailer} >>\nstartxref\n${text.length}\n%%EOF\n`;
  return Buffer.from(`${text}xref\n0 ${size}\n0000000000 65535 f \n${table.join('')}${end}`, 'latin1');
}
