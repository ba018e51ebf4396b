import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useParams } from "@tanstack/react-router";
import { X } from "lucide-react";
import { useState } from "react";
import { queries } from "@/api";
import { ErrorState } from "@/components/ErrorState";
import { IconButton } from "@/components/IconButton";
import { PageHeader } from "@/components/PageHeader";
import { Skeleton } from "@/components/Skeleton";
import { toAppError } from "@/lib/errors";
import { useListAddress } from "@/screens/licenses/useListAddress";
import { LicensePage } from "./LicensePage";

/** The record beside the list. Its tab stays chosen from one license to the next. */
export function LicenseScreen() {
  const { id } = useParams({ from: "/licenses/$id" });
  const { close } = useListAddress();
  const [tab, setTab] = useState("details");
  const { data, error, refetch, isPlaceholderData } = useQuery({
    ...queries.license(id),
    placeholderData: keepPreviousData,
  });
  const gone = error && toAppError(error).code === "not_found";
  const closeButton = <IconButton icon={X} label="Close license" hotkey="escape" className="-mr-2" onClick={close} />;

  return (
    <article aria-label="License" aria-busy={isPlaceholderData} className="flex min-w-0 flex-1 flex-col">
      {data && !error ? (
        <LicensePage
          key={data.license.id}
          detail={data}
          leaving={isPlaceholderData}
          {...{ tab, closeButton }}
          onTab={setTab}
        />
      ) : (
        <>
          <PageHeader level={2} title="License" actions={closeButton} />
          {!error && <Skeleton lines={8} className="p-5" />}
          {error && (
            <ErrorState error={error} {...(gone ? { title: "This license does not exist" } : { onRetry: refetch })} />
          )}
        </>
      )}
    </article>
  );
}
