/**
 * Runs the plugin's transform under webpack. unplugin's own loader drops a source map if none came before it, does not
 * join the two if one did, and is never given a page's inline script.
 */
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import type { UnpluginContext, UnpluginMessage } from "unplugin";
import type { Transformed } from "./transform.js";

export interface LoaderOptions {
  readonly has: (id: string) => boolean;
  /** `page` is the file in which a module with a `data:` address was written. */
  readonly run: (context: UnpluginContext, code: string, id: string, page?: string) => Transformed | undefined;
}

/** A dependency names a module by its `request`. */
type Dependencies = readonly { readonly request?: string }[];

interface Module {
  readonly resource?: string;
  readonly dependencies: Dependencies;
  readonly presentationalDependencies?: Dependencies;
}

/** As much of webpack's loader context as is used here. */
interface Loader {
  readonly resource: string;
  readonly sourceMap?: boolean;
  readonly _module?: { readonly matchResource?: string };
  readonly _compilation?: { readonly modules: Iterable<Module> };
  getOptions(): LoaderOptions;
  emitError(error: Error): void;
  emitWarning(error: Error): void;
  callback(error: null, code: string, map: unknown): void;
}

/** An inline script is an entry of its own and so has no issuer, but its page still refers to it. */
function pageOf({ resource, _compilation }: Loader): string | undefined {
  if (!resource.startsWith("data:")) return undefined;
  return [...(_compilation?.modules ?? [])].find(({ dependencies, presentationalDependencies = [] }) =>
    [...dependencies, ...presentationalDependencies].some(({ request }) => request === resource),
  )?.resource;
}

function toError(problem: string | UnpluginMessage): Error {
  // With no stack, webpack prints the message alone.
  return Object.assign(new Error(typeof problem === "string" ? problem : problem.message), { stack: undefined });
}

export default function webpackLoader(this: Loader, code: string, before?: SourceMapInput): void {
  const context: UnpluginContext = {
    error: (problem) => this.emitError(toError(problem)),
    warn: (problem) => this.emitWarning(toError(problem)),
  };
  const { has, run } = this.getOptions();
  // Vue's plugin copies the rules for scripts to components, which would arrive here before they are compiled.
  const applies = has(this._module?.matchResource ?? this.resource);
  const result = applies ? run(context, code, this.resource, pageOf(this)) : undefined;
  if (!result || !this.sourceMap) return this.callback(null, result?.code ?? code, before);
  const own = result.map.toString();
  this.callback(null, result.code, { ...remapping(before ? [own, before] : own, () => null) });
}
