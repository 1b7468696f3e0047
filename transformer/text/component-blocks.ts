// The script blocks of a Vue or Svelte file.

export const COMPONENT: RegExp = /\.(?:vue|svelte)$/;

interface Block {
  attributes: string;
  start: number;
  end: number;
}

/** A script block, or markup whose scripts are not the component's own. */
const MARKUP =
  /<!--.*?-->|<svelte:head>.*?<\/svelte:head>|<script(?=[\s>])((?:[^>"']|"[^"]*"|'[^']*')*)(?<!\/)>(.*?)<\/script\s*>/gs;

export function findBlocks(text: string): Block[] {
  return [...text.matchAll(MARKUP)].flatMap(({ 1: attributes, 2: code, index }) => {
    if (code === undefined || /\stype=(?!["']?(?:module|text\/(?:java|type)script))/.test(attributes)) return [];
    const start = index + `<script${attributes}>`.length;
    return { attributes, start, end: start + code.length };
  });
}

/** The blocks as one program, in which everything has the offset that it has in the file. */
export function withoutMarkup(text: string, blocks: Block[]): string {
  let program = "";
  for (const { start, end } of blocks) {
    program += `${text.slice(program.length, start).replace(/./g, " ")}${text.slice(start, end)};`;
  }
  return program;
}
