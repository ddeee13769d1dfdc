import { readdirSync, readFileSync } from "node:fs";
import { isMap, isSeq, parseDocument, stringify } from "yaml";
import { packageUrl } from "./package.js";

/** The worked examples that use a method: each one's path in the package, and its first such analysis as YAML. */
export function examplesOf(method: string): { file: string; analysis: string }[] {
  const files = readdirSync(packageUrl("analyses"), { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".yaml"),
  );
  return files
    .map((file) => `analyses/${file.replaceAll("\\", "/")}`)
    .sort()
    .flatMap((file) => {
      const text = readFileSync(packageUrl(file), "utf8");
      if (!text.includes(method)) return [];
      const document = parseDocument(text, { merge: true });
      const sections = document.get("sections");
      const found = isSeq(sections)
        ? sections.items.find((item) => isMap(item) && item.get("method") === method)
        : undefined;
      if (!isMap(found)) return [];
      const { text: _prose, title: _title, ...keys } = found.toJS(document);
      const lines = Object.entries(keys).map(
        ([key, value]) =>
          `${key}: ${stringify(value, { collectionStyle: "flow", lineWidth: 0, aliasDuplicateObjects: false })}`,
      );
      return [{ file, analysis: `- ${lines.join("  ").trimEnd()}` }];
    });
}
