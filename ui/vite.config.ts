import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

export default defineConfig({
  plugins: [react(), tailwindcss()],
  resolve: { alias: { "@": fileURLToPath(new URL("src", import.meta.url)) } },
  server: { port: 1420, strictPort: true },
  preview: { port: 1420, strictPort: true },
  build: {
    // The content security policy refuses fonts in data: URLs.
    assetsInlineLimit: 0,
    // The bundle is read from the binary, never from a network.
    chunkSizeWarningLimit: 2000,
    reportCompressedSize: false,
  },
});
