export interface TransformResult {
  code: string;
  /** A source map, as plain JSON. */
  map: { version: 3; sources: string[]; sourcesContent: string[]; names: string[]; mappings: string };
}
