import { useCanGoBack, useNavigate, useParams, useRouter } from "@tanstack/react-router";
import { ArrowLeft, List } from "lucide-react";
import { lazy, Suspense } from "react";
import { Button } from "@/components/Button";
import { PageHeader } from "@/components/PageHeader";
import { Skeleton } from "@/components/Skeleton";

// The Markdown parser is no part of the window's start.
const ManualPage = lazy(async () => ({ default: (await import("./ManualPage")).ManualPage }));

export function ManualScreen() {
  const { _splat: page = "" } = useParams({ from: "/manual/$" });
  const [navigate, { history }, canGoBack] = [useNavigate(), useRouter(), useCanGoBack()];
  const actions = (
    <>
      <Button variant="ghost" icon={ArrowLeft} disabled={!canGoBack} onClick={() => history.back()}>
        Back
      </Button>
      <Button icon={List} onClick={() => void navigate({ to: "/manual/$", params: { _splat: "" } })}>
        Contents
      </Button>
    </>
  );
  return (
    <>
      <PageHeader title="Manual" actions={actions} />
      <Suspense fallback={<Skeleton lines={10} className="p-5" />}>
        <ManualPage key={page} page={page} />
      </Suspense>
    </>
  );
}
