import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import JSZip from "jszip";
import { onTestFinished } from "vitest";

/** Answers on loopback until the test ends, as a webhook's receiver or a Gitea would. Gives its address. */
export async function listen(answer: RequestListener): Promise<string> {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export function joomlaPackage(version: string): Promise<Buffer> {
  const manifest = `<extension type="component"><name>com_crm</name><version>${version}</version></extension>`;
  return new JSZip().file("crm.xml", manifest).generateAsync({ type: "nodebuffer" });
}

/** A repository with one release that has a package, and a newer one that has none. */
export async function gitea(): Promise<string> {
  const zip = await joomlaPackage("1.1.0");
  const url: string = await listen((request, reply) => {
    const asset = { name: "pkg_crm.zip", browser_download_url: `${url}/pkg_crm.zip` };
    const releases = [
      { tag_name: "v1.1.1", assets: [] },
      { tag_name: "v1.1.0", published_at: "2026-03-05T10:00:00Z", assets: [asset] },
    ];
    const one = releases.find(({ tag_name }) => request.url?.endsWith(`/tags/${tag_name}`));
    reply.end(request.url === "/pkg_crm.zip" ? zip : JSON.stringify(one ?? releases));
  });
  return url;
}
