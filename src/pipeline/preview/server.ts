import { createHash } from "node:crypto";
import { createServer, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../../faults/errors.js";
import { escapeMarkup } from "../../render/markup.js";
import { template } from "../../render/template.js";

const LOOPBACK = "127.0.0.1";
const PORTS_TO_TRY = 50;

/** Serves one page and the news that it has changed, to this machine alone. It reads no file for a request. */
export class PreviewServer {
  readonly #server: Server = createServer((request, response) =>
    this.#answer(request.method, request.url, request.headers.host, response),
  );
  readonly #listeners = new Set<ServerResponse>();
  #page = "";
  #version = 0;
  #port = 0;

  /** Listens on `port`, or on the next that is free, and gives the page's address. */
  async listen(port: number): Promise<string> {
    for (let tried = port; tried < Math.min(port + PORTS_TO_TRY, 65_536); tried++) {
      const listening = await new Promise<boolean>((resolve) => {
        this.#server.removeAllListeners("listening").removeAllListeners("error");
        this.#server.once("error", () => resolve(false)).listen(tried, LOOPBACK, () => resolve(true));
      });
      if (!listening) continue;
      this.#port = (this.#server.address() as AddressInfo).port;
      return `http://${LOOPBACK}:${this.#port}/`;
    }
    throw new InputError(`No port from ${port} on is free. Choose another with --port.`);
  }

  /** `report` is the last good page; `mistake` shows over it. */
  show(report: string, mistake?: string): void {
    const script = template("preview.js");
    const allowed = `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'; connect-src 'self'`;
    const notice = mistake === undefined ? "" : `<pre id="mistake" role="alert">${escapeMarkup(mistake)}</pre>\n`;
    this.#page = report
      .replace("default-src 'none'", `$&; ${allowed}`)
      .replace(
        "</head>\n<body>",
        () =>
          `<style>\n${template("preview.css")}</style>\n<script>${script}</script>\n</head>\n<body data-version="${this.#version + 1}">`,
      )
      .replace(/<\/body>\n<\/html>\s*$/, (end) => notice + end);
    this.#version++;
    for (const listener of this.#listeners) this.#announce(listener);
  }

  close(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  #announce(listener: ServerResponse): void {
    listener.write(`retry: 500\ndata: ${this.#version}\n\n`);
  }

  #answer(
    method: string | undefined,
    url: string | undefined,
    host: string | undefined,
    response: ServerResponse,
  ): void {
    const begin = (status: number, type: string) =>
      response.writeHead(status, {
        "Content-Type": `${type}; charset=utf-8`,
        "Cache-Control": "no-store",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
      });
    const path = url?.split("?")[0];
    // Another site can point its own name at this address; the Host header then gives it away.
    if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(host ?? ""))
      begin(403, "text/plain").end(`Open the preview at http://${LOOPBACK}:${this.#port}/\n`);
    else if (method !== "GET" && method !== "HEAD") begin(405, "text/plain").end("The preview can only be read.\n");
    else if (path === "/" || path === "/index.html") begin(200, "text/html").end(this.#page);
    else if (path === "/events" && method === "GET") {
      this.#listeners.add(begin(200, "text/event-stream").on("close", () => this.#listeners.delete(response)));
      this.#announce(response);
    } else begin(404, "text/plain").end("The preview serves the report alone.\n");
  }
}
