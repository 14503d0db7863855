/** Vite bundles each worker apart, with the plugins of `worker.plugins` and none of the page's. */
import { createVitePlugin, type UnpluginOptions, type VitePlugin } from "unplugin";

const NAME = "ndidx:workers";

/** If the user has listed ndidx under `worker.plugins`, the options given there hold, and these plugins do nothing. */
function unlessListed(plugins: readonly UnpluginOptions[]): VitePlugin[] {
  let isListed = false;
  const finder: UnpluginOptions = {
    name: "ndidx:worker-options",
    vite: { configResolved: (config) => void (isListed = config.plugins.some(({ name }) => name === NAME)) },
  };
  const guarded = plugins.map((plugin): UnpluginOptions => ({
    ...plugin,
    loadInclude: () => !isListed,
    transformInclude: (id) => !isListed && plugin.transformInclude?.(id),
  }));
  return [createVitePlugin<undefined, true>(() => [finder, ...guarded])()].flat();
}

/** Adds the plugins that `make` gives to the bundle of each worker. */
export function inWorkers(make: () => UnpluginOptions[]): UnpluginOptions {
  const worker = { plugins: (): VitePlugin[] => unlessListed(make()) };
  // Before version 5, which renamed `ssrBuild`, Vite takes no function here.
  return { name: NAME, vite: { config: (_, env) => ("ssrBuild" in env ? undefined : { worker }) } };
}
