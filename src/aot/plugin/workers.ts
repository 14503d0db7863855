/** Vite bundles each worker apart, with the plugins of `worker.plugins` and none of the page's. */
import { createVitePlugin, type UnpluginOptions, type VitePlugin } from "unplugin";

/** Whether ndidx is among these plugins, which may be nested in arrays and promises. */
async function hasNdidx(plugins: unknown): Promise<boolean> {
  const settled = await plugins;
  if (Array.isArray(settled)) return (await Promise.all(settled.map(hasNdidx))).includes(true);
  return (settled as { name?: string } | undefined)?.name === "ndidx";
}

/** Adds the plugins that `make` gives to the bundle of each worker, unless the user has listed ndidx for workers. */
export function inWorkers(make: () => UnpluginOptions[]): UnpluginOptions {
  async function unlessListed(listed: unknown): Promise<VitePlugin[]> {
    if (await hasNdidx(typeof listed === "function" ? (listed as () => unknown)() : listed)) return [];
    // Renamed, so that a second instance on the page does not take them for the user's.
    const renamed = make().map((plugin) => ({ ...plugin, name: `${plugin.name}:in-worker` }));
    return [createVitePlugin<undefined, true>(() => renamed)()].flat();
  }
  return {
    name: "ndidx:workers",
    vite: {
      config: {
        // Other plugins may list ndidx too.
        order: "post",
        handler(config, env): Pick<typeof config, "worker"> | undefined {
          const listed = config.worker?.plugins;
          // Before version 5, which renamed `ssrBuild`, Vite takes no function here.
          return "ssrBuild" in env ? undefined : { worker: { plugins: () => [unlessListed(listed)] } };
        },
      },
    },
  };
}
