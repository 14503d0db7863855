/** The WebGPU device, which is asked for once. */
import { connect, type Gpu } from "../../src/api/gpu/index.js";

let connected: Gpu | undefined;

export async function device(): Promise<Gpu> {
  if (connected) return connected;
  connected = await connect().catch(() => {
    throw new Error("this browser offers no WebGPU device, so nothing ran: choose CPU under “Run on”");
  });
  void connected.device.lost.then(() => (connected = undefined));
  return connected;
}

export function placeOn({ device: { adapterInfo } }: Gpu): string {
  const adapter = [adapterInfo?.vendor, adapterInfo?.architecture].filter(Boolean).join(" ");
  return `Ran on WebGPU${adapter && ` (${adapter})`}`;
}
