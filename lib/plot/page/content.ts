/** What a report says about one kind of result. */
export interface Content {
  title: string;
  /** The answer: a paragraph, or several. */
  summary: string | readonly string[];
  /** Shown right under it. */
  warnings: readonly string[];
  /** HTML, from the functions of html.ts. */
  sections: string[];
}
