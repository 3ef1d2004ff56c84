// The fastest native peer: Bun.Image behind Bun.serve, at their defaults. Run it with Bun.
// Its route takes the few parameters that the everyday jobs use.
async function transform(request) {
  const query = new URL(request.url).searchParams;
  const [width, quality] = ['w', 'q'].map((name) => Number(query.get(name)));
  const format = query.get('format');
  let image = new Bun.Image(await request.arrayBuffer());
  // Given a height too, however large, Bun would not decode a JPEG at reduced scale.
  if (width) image = image.resize(width);
  const data = await image[format](quality ? { quality } : {}).bytes();
  return new Response(data, { headers: { 'content-type': `image/${format}` } });
}

Bun.serve({
  hostname: '127.0.0.1',
  port: Number(process.env.PORT),
  routes: { '/v1/transform': transform, '/healthz': Response.json({}) },
});
