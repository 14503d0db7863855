/** The kinds of module that may hold templates: one row each. */
import type { UnpluginOptions } from "unplugin";
import { fileOf } from "./ids.js";

export interface Kind extends Pick<UnpluginOptions, "name" | "enforce"> {
  /** Whether a module is of this kind, by its id. */
  readonly has: (id: string) => boolean;
  /** The conditions of the rule that brings such modules to the loader, under webpack. */
  readonly rule?: object;
  /** The file that the module was written in, then any other name that `include` and `exclude` may know it by. */
  readonly namesOf: (id: string, page?: string) => string[];
}

/** A query that asks for a file's text, its address or its styles. */
const NOT_CODE = /[?&](?:raw|url|type=style)(?:&|$)/;

function files(paths: RegExp): Pick<Kind, "has" | "rule" | "namesOf"> {
  return {
    has: (id) => paths.test(fileOf(id)) && !NOT_CODE.test(id),
    rule: { test: paths, resourceQuery: { not: [NOT_CODE] } },
    namesOf: (id) => [fileOf(id), id],
  };
}

/** A script is read as it was written. */
const SCRIPTS: Kind = { name: "ndidx", enforce: "pre", ...files(/\.[cm]?[jt]sx?$/) };

/** A component is read once its own plugin has made a script of it. */
const COMPONENTS: Kind = { name: "ndidx:components", enforce: "post", ...files(/\.(?:vue|svelte)$/) };

/** Vite names a page's inline script by the page and a query, whose `.js` is no part of the file's name. */
const VITE_PAGES: Kind = {
  name: "ndidx:pages",
  enforce: "pre",
  has: (id) => /[?&]html-proxy\b.*\.js$/.test(id),
  namesOf: (id) => [fileOf(id)],
};

/** webpack makes a `data:` address of a page's inline script. */
const WEBPACK_PAGES: Kind = {
  name: "ndidx:pages",
  enforce: "pre",
  has: (id) => id.startsWith("data:"),
  // Vue's plugin reads every rule, and refuses the condition `scheme`.
  rule: { mimetype: "text/javascript" },
  namesOf: (id, page) => [fileOf(page ?? id)],
};

/** esbuild gives a file to one plugin, so it has only scripts. */
export const KINDS = {
  vite: [SCRIPTS, COMPONENTS, VITE_PAGES],
  rollup: [SCRIPTS, COMPONENTS],
  webpack: [SCRIPTS, COMPONENTS, WEBPACK_PAGES],
  esbuild: [SCRIPTS],
} as const;
