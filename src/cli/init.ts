import { join } from "node:path";
import { createProject, STARTER_SPEC } from "../pipeline/starter/project.js";

export async function initCommand(folder: string, { data }: { data?: string }): Promise<void> {
  const { written, kept } = await createProject(folder, data);
  for (const file of written) console.log(`Wrote ${file}`);
  for (const file of kept) console.log(`Kept ${file}, which was there already`);
  const guesses =
    data !== undefined && written.includes(join(folder, STARTER_SPEC))
      ? `check the guesses in ${STARTER_SPEC}, then `
      : "";
  console.log(`\nNext, in ${folder === "." ? "this folder" : folder}: ${guesses}run riskset build analyses`);
}
