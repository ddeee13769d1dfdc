import { formatCount } from "../document/numbers.js";
import { InputError, printable } from "../faults/errors.js";
import { requireFile } from "../pipeline/files.js";
import { PreviewServer } from "../pipeline/preview/server.js";
import { watchReport } from "../pipeline/preview/watch.js";
import { threadsOf } from "../pipeline/run/schedule.js";
import { type RunFlags, runOptions } from "./flags.js";
import { printWarnings } from "./warnings.js";

export async function previewCommand(spec: string, flags: RunFlags & { port: string }): Promise<void> {
  const port = Number(flags.port);
  if (!/^\d+$/.test(flags.port) || port > 65_535) throw new InputError("The port must be a whole number up to 65535.");
  requireFile(spec, "spec");
  const { options, display } = runOptions(flags);
  threadsOf(options);
  const server = new PreviewServer();
  let address: string | undefined;
  for await (const { page, mistake, results, computed = [] } of watchReport(spec, options)) {
    display?.clear();
    server.show(page, mistake);
    if (address === undefined) {
      address = await server.listen(port);
      console.log(`Previewing ${spec} at ${address}\nPress Ctrl-C to stop.`);
    } else if (results && !flags.quiet)
      console.log(`Refreshed; computed ${formatCount(computed.length, "analysis", "analyses")}.`);
    if (mistake) console.error(printable(mistake));
    if (results && computed.length > 0) printWarnings(spec, results);
  }
}
