import type { Server } from "./server";

/** Signs in on the customer's page with a key, and then uses its forms and links as a browser would. */
export async function signIn(server: Server, key: string) {
  const form = { method: "POST", body: new URLSearchParams({ key }), redirect: "manual" } as const;
  const cookie = (await fetch(`${server.url}/license`, form)).headers.get("set-cookie")?.split(";")[0];
  if (!cookie) throw new Error("The page did not take the key");

  async function open(path = "/license", options: RequestInit = {}): Promise<string> {
    const reply = await fetch(new URL(path, server.url), { ...options, headers: { cookie: cookie ?? "" } });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${text}`);
    return text;
  }

  async function onPage(pattern: RegExp): Promise<string> {
    const page = await open();
    const found = pattern.exec(page)?.[1];
    if (!found) throw new Error(`The page has no ${String(pattern)}: ${page}`);
    return found;
  }

  return {
    open,
    async upload(request: string): Promise<string> {
      const body = new FormData();
      body.set("token", await onPage(/name="token" value="([^"]+)"/));
      body.set("request", new Blob([request]), "request.json");
      return open(await onPage(/action="([^"]+)" enctype="multipart/), { method: "POST", body });
    },
    async downloadOfflineKey(deployment: string): Promise<string> {
      return open(await onPage(new RegExp(`href="([^"]+)" aria-label="Download the offline key for ${deployment}"`)));
    },
  };
}
