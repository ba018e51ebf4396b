import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createHashHistory, createRootRoute, createRouter, RouterProvider } from "@tanstack/react-router";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { PageHeader } from "@/components/PageHeader";
import { Toasts } from "@/components/Toasts";
import "./styles/index.css";

// The backend is in this process: it answers without a network, and a refusal would only be repeated.
const queryClient = new QueryClient({
  defaultOptions: { queries: { networkMode: "always", retry: false }, mutations: { networkMode: "always" } },
});

const routeTree = createRootRoute({
  component: () => (
    <main>
      <PageHeader title="Keydesk" />
    </main>
  ),
});
const router = createRouter({ routeTree, history: createHashHistory() });

const root = document.getElementById("root");
if (!root) throw new Error("index.html has no #root element");

createRoot(root).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <RouterProvider router={router} />
      <Toasts />
    </QueryClientProvider>
  </StrictMode>,
);
