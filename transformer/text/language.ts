export type Language = "js" | "jsx" | "ts" | "tsx";

export function isLanguage(name: unknown): name is Language {
  return /^[jt]sx?$/.test(String(name));
}

/** What the extension says. TSX reads the most, so it stands for an unknown one. */
export function languageOf(fileName: string): Language {
  return (/\.[cm]?([jt]sx?)$/.exec(fileName)?.[1] as Language | undefined) ?? "tsx";
}

export const SCRIPT: RegExp = /\.[cm]?[jt]sx?$/;
