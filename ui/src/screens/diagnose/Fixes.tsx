import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { api, type Fix, type LicenseId } from "@/api";
import { Button } from "@/components/Button";
import { Truncate } from "@/components/Truncate";
import { sentence } from "@/lib/sentence";
import { toast } from "@/lib/toast";
import { announce } from "@/shell/announce";
import { useDenied } from "@/shell/workspace";
import { ChangeTierDialog } from "../license/tier/ChangeTierDialog";

export function Fixes({ license, fixes, stale }: { license: LicenseId; fixes: Fix[]; stale: boolean }) {
  const denied = useDenied("edit_licenses");
  const [tier, setTier] = useState<string | null>(null);
  const apply = useMutation({
    mutationFn: (fix: Fix) => api.changeLicense(license, fix.actions, null),
    onSuccess: ({ done }) => announce(done),
    onError: (error) => toast.error(error),
  });

  function choose(fix: Fix) {
    const [first] = fix.actions;
    // A tier change has a price, so it is previewed; the other fixes say all that they do.
    if (first?.type === "change_tier") setTier(first.tier);
    else apply.mutate(fix);
  }

  return (
    <>
      {fixes.length > 0 && (
        <div className="mt-1.5 flex flex-wrap gap-1.5">
          {fixes.map((fix) => (
            <Button
              key={fix.label}
              size="sm"
              className="max-w-full"
              disabled={stale}
              denied={denied}
              busy={apply.isPending}
              onClick={() => choose(fix)}
            >
              <Truncate>{sentence(fix.label) + (fix.actions[0]?.type === "change_tier" ? "…" : "")}</Truncate>
            </Button>
          ))}
        </div>
      )}
      {tier !== null && <ChangeTierDialog id={license} initialTier={tier} onClose={() => setTier(null)} />}
    </>
  );
}
