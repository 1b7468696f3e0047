// The parser and the transformer, as one file that is loaded only once there is a file to time.
export { languageOf } from "../../../text/language.ts";
export { parseSource } from "../../../text/parse.ts";
export { transformText } from "../../../text/transform-text.ts";
export { planTransform } from "../../../typescript/transformer.ts";
export { mapLookup } from "../../map-lookup.ts";
export { wouldBeTimed } from "../../source.ts";
export { inlineMapComment, savedMapOf, throughOwnMap } from "../../source-map.ts";
