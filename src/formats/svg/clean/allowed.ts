import { GEOMETRY, PROPERTIES } from '../css/properties.js';

// All that a cleaned SVG may hold. Nothing here runs a script, and only `href` and `url()` could name anything.

const setOf = (words: string, ...others: Iterable<string>[]): ReadonlySet<string> =>
  new Set([...words.trim().split(/\s+/), ...others.flatMap((other) => [...other])]);

export const ANIMATIONS = setOf('animate animateMotion animateTransform set');

export const ELEMENTS = setOf(
  `svg g defs symbol use switch a view title desc style
  path rect circle ellipse line polyline polygon image text tspan textPath
  linearGradient radialGradient stop pattern clipPath mask marker mpath
  filter feBlend feColorMatrix feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting
  feDisplacementMap feDistantLight feDropShadow feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage
  feMerge feMergeNode feMorphology feOffset fePointLight feSpecularLighting feSpotLight feTile feTurbulence`,
  ANIMATIONS,
);

/** Those whose `href` may name a part of the document. For an `image` that would be a request. */
export const LINKING = setOf(
  'use textPath linearGradient radialGradient pattern filter feImage mpath',
  ANIMATIONS,
);

/** Those whose text is kept. */
export const WORDED = setOf('text tspan textPath a title desc');

const PRESENTATION = setOf(
  `color-interpolation color-rendering text-rendering unicode-bidi text-orientation font-size-adjust
  font-feature-settings font-variation-settings font-variant-ligatures font-variant-caps font-variant-numeric`,
  PROPERTIES.keys(),
  GEOMETRY.keys(),
);

/** Free text, which is never read as CSS. */
export const isLabel = (name: string): boolean =>
  /^(id|class|role|lang|xml:lang|(aria|data)-[a-z\d-]+)$/.test(name);

export const ATTRIBUTES = setOf(
  `version viewBox preserveAspectRatio xml:space systemLanguage requiredExtensions requiredFeatures media type
  x1 y1 x2 y2 fx fy fr dx dy z points pathLength rotate textLength lengthAdjust startOffset method spacing side
  offset gradientUnits gradientTransform spreadMethod patternUnits patternContentUnits patternTransform
  clipPathUnits maskUnits maskContentUnits markerUnits markerWidth markerHeight refX refY orient
  filterUnits primitiveUnits in in2 result mode values operator k1 k2 k3 k4 stdDeviation edgeMode radius
  tableValues slope intercept amplitude exponent order kernelMatrix divisor bias targetX targetY preserveAlpha
  kernelUnitLength surfaceScale diffuseConstant specularConstant specularExponent scale xChannelSelector
  yChannelSelector azimuth elevation pointsAtX pointsAtY pointsAtZ limitingConeAngle baseFrequency numOctaves
  seed stitchTiles attributeName attributeType begin dur end min max restart repeatCount repeatDur calcMode
  keyTimes keySplines keyPoints from to by additive accumulate path`,
  PRESENTATION,
);

export const CSS_PROPERTIES = setOf(
  `font marker background line-height text-shadow text-decoration-line text-decoration-color text-decoration-style
  max-width max-height translate rotate scale unicode-range font-display
  animation animation-name animation-duration animation-delay animation-direction animation-fill-mode
  animation-iteration-count animation-timing-function animation-play-state
  transition transition-property transition-duration transition-delay transition-timing-function`,
  PRESENTATION,
);

export const CSS_FUNCTIONS = setOf(`
  rgb rgba hsl hsla hwb lab lch oklab oklch color color-mix light-dark var calc min max clamp
  matrix matrix3d translate translatex translatey translatez translate3d scale scalex scaley scale3d
  rotate rotatex rotatey rotatez rotate3d skew skewx skewy perspective
  blur brightness contrast drop-shadow grayscale hue-rotate invert opacity saturate sepia
  path inset circle ellipse polygon linear-gradient radial-gradient conic-gradient cubic-bezier steps linear
`);

/** The at-rules that hold other rules. */
export const GROUPING_RULES = setOf('media supports layer keyframes -webkit-keyframes');
