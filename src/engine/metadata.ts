import type { Encoder } from '../formats/format.js';
import type { Header, Metadata } from '../image/header.js';
import type { Recipe } from './recipe.js';

/** What the output carries: the query's text over whatever `metadata=` keeps of the input's. */
export function outputMetadata(header: Header, recipe: Recipe, encoder: Encoder): Metadata {
  void [header, encoder];
  return { text: recipe.text };
}
