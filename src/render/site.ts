import { renderPage } from "./html.js";
import { markup } from "./markup.js";

export interface SiteEntry {
  title: string;
  methods: string[];
  /** The first is where the title leads. */
  links: { label: string; href: string }[];
}

/** By this a build knows the list for its own. */
export const SITE_MARK = '<ul class="reports">';

/** The page that lists a folder's reports. Its links are relative, so it works from a file or under any path. */
export function renderSite(entries: readonly SiteEntry[]): string {
  const items = entries.map(
    ({ title, methods, links }) =>
      markup`<li>\n${[
        markup`<h3><a href="${links[0].href}">${title}</a></h3>`,
        methods.length > 0 && markup`<p class="methods">${methods.join(" · ")}</p>`,
        markup`<p class="links">${links.map(({ label, href }) => markup`<a href="${href}">${label}</a>`)}</p>`,
      ]}\n</li>`,
  );
  return renderPage("Reports", markup`<h1>Reports</h1>\n<ul class="reports">\n${items}\n</ul>`);
}
