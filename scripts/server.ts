/** Static files on localhost, which a browser counts as a secure context. */
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Partial<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".css": "text/css",
};

const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

export interface ServeOptions {
  /** Makes the pages cross-origin isolated, which a browser requires before it lets threads share memory. */
  readonly isolated?: boolean;
}

export interface Site {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves each folder under its prefix, such as `{ "/dist/": dist, "/": pages }`. The first prefix that fits counts. */
export async function serve(
  folders: Readonly<Record<string, string>>,
  { isolated = false }: ServeOptions = {},
): Promise<Site> {
  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    try {
      // Parsing resolves every `..`, and nothing is decoded afterwards.
      const { pathname } = new URL(request.url!, "http://localhost");
      const prefix = Object.keys(folders).find((candidate) => pathname.startsWith(candidate))!;
      const body = await readFile(join(folders[prefix], pathname.slice(prefix.length)));
      const type = TYPES[extname(pathname)] ?? "application/octet-stream";
      response.writeHead(200, { "content-type": type, ...(isolated ? ISOLATION : {}) }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  };
  const server = createServer((request, response) => void answer(request, response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://localhost:${(server.address() as AddressInfo).port}`,
    close: async (): Promise<void> => {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
